/** Reaches a phone or an emulator through adb. Start with {@link io.jbinder.adb.AdbDevice}. */
@NullMarked
package io.jbinder.adb;

import org.jspecify.annotations.NullMarked;
