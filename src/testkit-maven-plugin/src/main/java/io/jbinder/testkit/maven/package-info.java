/** The Maven plugin that gives a build's tests a binder driver. */
@NullMarked
package io.jbinder.testkit.maven;

import org.jspecify.annotations.NullMarked;
