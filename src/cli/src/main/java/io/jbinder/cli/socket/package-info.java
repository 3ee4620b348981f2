/** The option {@code --socket}, with which a command asks a socket server's root object in place of a service. */
@NullMarked
package io.jbinder.cli.socket;

import org.jspecify.annotations.NullMarked;
