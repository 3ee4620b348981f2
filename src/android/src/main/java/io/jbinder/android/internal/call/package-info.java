/** Calls by method name, through the proxy classes of a framework jar. Not for use outside jbinder. */
@NullMarked
package io.jbinder.android.internal.call;

import org.jspecify.annotations.NullMarked;
