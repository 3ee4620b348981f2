/** The natives of input events, of graphics values, and of the window system's objects that are only passed on. */
@NullMarked
package io.jbinder.android.internal.ui;

import org.jspecify.annotations.NullMarked;
