/** Calls by name: JSON to parcels and back, from AIDL, a framework jar or dex. Start at {@link io.jbinder.invoke.Interfaces}. */
@NullMarked
package io.jbinder.invoke;

import org.jspecify.annotations.NullMarked;
