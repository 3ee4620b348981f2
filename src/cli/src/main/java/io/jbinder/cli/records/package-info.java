/** The commands that show the driver's own records. */
@NullMarked
package io.jbinder.cli.records;

import org.jspecify.annotations.NullMarked;
