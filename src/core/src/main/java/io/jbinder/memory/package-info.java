/** A parcel's bytes, bounds and object slots, and the reuse of its storage. */
@NullMarked
package io.jbinder.memory;

import org.jspecify.annotations.NullMarked;
