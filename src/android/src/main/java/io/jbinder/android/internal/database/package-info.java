/** The natives of {@code CursorWindow}, in which a content provider sends its rows. */
@NullMarked
package io.jbinder.android.internal.database;

import org.jspecify.annotations.NullMarked;
