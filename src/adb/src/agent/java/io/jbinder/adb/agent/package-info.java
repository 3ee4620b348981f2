/** The program that runs on the phone. The limits of {@code io.jbinder.adb.protocol} on the language hold here too. */
@NullMarked
package io.jbinder.adb.agent;

import org.jspecify.annotations.NullMarked;
