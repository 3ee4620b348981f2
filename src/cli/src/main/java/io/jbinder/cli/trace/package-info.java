/**
 * {@code jbinder trace}. {@code Recording} reads the driver's tracepoints, {@code Events} parses and orders them,
 * {@code CallAssembler} makes calls of them, {@code NodeNames} names those, and each {@code Report} shows them.
 * For {@code --data}, {@code Bpftrace} copies the bytes, {@code Captures} keeps them, and {@code ContentReader} gives
 * each call its {@code Contents}.
 */
@NullMarked
package io.jbinder.cli.trace;

import org.jspecify.annotations.NullMarked;
