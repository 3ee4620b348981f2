/** What the machine says about its kernel and its binder devices. */
@NullMarked
package io.jbinder.cli.host;

import org.jspecify.annotations.NullMarked;
