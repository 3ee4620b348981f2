/**
 * What the host and the agent say to each other, and the half of the relay that is the same on both. It is compiled into
 * the agent too, so it keeps to Java 8's library, and has no lambdas, which dx cannot translate for ART.
 */
@NullMarked
package io.jbinder.adb.protocol;

import org.jspecify.annotations.NullMarked;
