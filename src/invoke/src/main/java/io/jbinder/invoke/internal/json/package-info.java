/** The rules by which a word becomes JSON, JSON a value, and a value JSON, whatever declares the type. */
@NullMarked
package io.jbinder.invoke.internal.json;

import org.jspecify.annotations.NullMarked;
