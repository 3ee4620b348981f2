/** Calls and serves HIDL interfaces on a hwbinder device. Start with {@link io.jbinder.hidl.HwProcessState}. */
@NullMarked
package io.jbinder.hidl;

import org.jspecify.annotations.NullMarked;
