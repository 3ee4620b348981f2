/** Writing to the terminal: text from peers, tables and JSON. */
@NullMarked
package io.jbinder.cli.output;

import org.jspecify.annotations.NullMarked;
