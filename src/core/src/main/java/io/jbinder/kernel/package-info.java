/**
 * The transport over the kernel's binder driver.
 *
 * <p>A call goes down through {@code KernelProxy}, {@code ThreadLink} and {@code Conversation}. It comes up through
 * {@code ThreadPool}, {@code Conversation} and {@code Dispatcher}. {@code KernelTransport} holds the parts together.
 */
@NullMarked
package io.jbinder.kernel;

import org.jspecify.annotations.NullMarked;
