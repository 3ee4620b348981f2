/** The natives of Android's HIDL classes, on top of {@code io.jbinder.hidl}. */
@NullMarked
package io.jbinder.android.internal.hidl;

import org.jspecify.annotations.NullMarked;
