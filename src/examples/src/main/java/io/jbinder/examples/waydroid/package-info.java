/** A host daemon for Waydroid, as an example of a service that runs for months. */
@NullMarked
package io.jbinder.examples.waydroid;

import org.jspecify.annotations.NullMarked;
