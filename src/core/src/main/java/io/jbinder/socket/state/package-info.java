/**
 * A session's bookkeeping: addresses and their counts, the queues of one-way calls, and the budget. It has no socket,
 * thread or clock, so a simulation can drive it. The session's lock guards it, except where a method says otherwise.
 */
@NullMarked
package io.jbinder.socket.state;

import org.jspecify.annotations.NullMarked;
