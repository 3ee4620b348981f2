/**
 * The native methods of Android's framework, and the rewriting that links them. Classes are public only for the
 * rewritten framework classes and the packages below: none of them is API.
 */
@NullMarked
package io.jbinder.android.internal;

import org.jspecify.annotations.NullMarked;
