/** The commands that find, watch and ask services without knowing their interfaces. */
@NullMarked
package io.jbinder.cli.services;

import org.jspecify.annotations.NullMarked;
