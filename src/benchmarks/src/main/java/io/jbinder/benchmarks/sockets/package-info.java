/** Binder over sockets beside a bare socket, libbinder and gRPC, in real time on the host. */
@NullMarked
package io.jbinder.benchmarks.sockets;

import org.jspecify.annotations.NullMarked;
