/** What the Maven and Gradle plugins share. It may change in any release. */
@NullMarked
package io.jbinder.build;

import org.jspecify.annotations.NullMarked;
