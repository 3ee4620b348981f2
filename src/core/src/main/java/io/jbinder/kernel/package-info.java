/**
 * The transport over the kernel's binder driver.
 *
 * <p>A call goes down through {@code KernelProxy}, {@code ThreadState} and {@code BinderThread}. It comes up through
 * {@code ThreadPool}, {@code BinderThread} and {@code Dispatcher}. {@code KernelTransport} holds the parts together.
 */
@NullMarked
package io.jbinder.kernel;

import org.jspecify.annotations.NullMarked;
