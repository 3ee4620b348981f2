/**
 * The socket transport, AOSP's RPC binder. A {@link io.jbinder.socket.Session} is one client's group of connections to
 * one server, and looks alike on both sides.
 *
 * <p>Three exceptions mean the same throughout: {@link java.io.EOFException} that the peer has hung up, {@link
 * java.net.ProtocolException} that it broke a rule or passed a limit, and {@link java.net.SocketTimeoutException} that
 * a {@link io.jbinder.transport.TimeLimit} ran out, after which a connection can go on where it stopped.
 */
@NullMarked
package io.jbinder.socket;

import org.jspecify.annotations.NullMarked;
