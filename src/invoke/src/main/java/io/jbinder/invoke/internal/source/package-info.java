/** Finds the description of an interface in .aidl files, a framework jar or a device's dex. */
@NullMarked
package io.jbinder.invoke.internal.source;

import org.jspecify.annotations.NullMarked;
