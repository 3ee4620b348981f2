/** What the agent uses of this package, to compile against. It is not shipped. */
@NullMarked
package android.os;

import org.jspecify.annotations.NullMarked;
