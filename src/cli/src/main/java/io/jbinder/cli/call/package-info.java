/** The commands that call, describe and fake a service, and their arguments and results. */
@NullMarked
package io.jbinder.cli.call;

import org.jspecify.annotations.NullMarked;
