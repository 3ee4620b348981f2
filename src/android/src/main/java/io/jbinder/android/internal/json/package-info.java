/**
 * The rules by which JSON becomes a value, and a value JSON. Calls from .aidl files and calls through a framework jar
 * both follow them, so nothing here knows either. Not for use outside jbinder.
 */
@NullMarked
package io.jbinder.android.internal.json;

import org.jspecify.annotations.NullMarked;
