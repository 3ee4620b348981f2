/** What can be learnt about the Android on a device: its release, and its transaction codes. Not for use outside jbinder. */
@NullMarked
package io.jbinder.android.internal.device;

import org.jspecify.annotations.NullMarked;
