/** The {@code jbinder} command: its entry point and its tree of commands. Only {@link io.jbinder.cli.Main} is API. */
@NullMarked
package io.jbinder.cli;

import org.jspecify.annotations.NullMarked;
