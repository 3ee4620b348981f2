/** Writes and reads parcels by the types of a method's description. */
@NullMarked
package io.jbinder.invoke.internal.parcel;

import org.jspecify.annotations.NullMarked;
