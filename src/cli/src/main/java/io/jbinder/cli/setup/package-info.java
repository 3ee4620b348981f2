/** The commands that set a host up: doctor, device and servicemanager. */
@NullMarked
package io.jbinder.cli.setup;

import org.jspecify.annotations.NullMarked;
