/** Reads jars and aars: the AIDL files in them, and the types of Android's framework. */
@NullMarked
package io.jbinder.aidl.internal.archive;

import org.jspecify.annotations.NullMarked;
