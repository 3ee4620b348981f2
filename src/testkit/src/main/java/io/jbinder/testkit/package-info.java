/** Real binder devices and processes for tests. Start with {@link io.jbinder.testkit.BinderExtension}. */
@NullMarked
package io.jbinder.testkit;

import org.jspecify.annotations.NullMarked;
