/** The command of the AIDL compiler. */
@NullMarked
package io.jbinder.cli.aidl;

import org.jspecify.annotations.NullMarked;
