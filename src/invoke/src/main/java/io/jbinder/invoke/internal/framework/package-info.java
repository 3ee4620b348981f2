/** A framework jar's own proxies and parcelables, with JSON for their values. */
@NullMarked
package io.jbinder.invoke.internal.framework;

import org.jspecify.annotations.NullMarked;
