/** The Gradle plugin {@code io.jbinder}. */
@NullMarked
package io.jbinder.gradle;

import org.jspecify.annotations.NullMarked;
