/** Calls through adb, beside what adb itself costs. */
@NullMarked
package io.jbinder.benchmarks.adb;

import org.jspecify.annotations.NullMarked;
