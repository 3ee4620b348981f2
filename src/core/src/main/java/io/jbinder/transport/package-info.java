/** The seam between the public API and whatever carries its calls. */
@NullMarked
package io.jbinder.transport;

import org.jspecify.annotations.NullMarked;
