package io.jbinder.socket.state;

import io.jbinder.transport.LocalObject;

/** An object of ours that the peer holds. */
public final class Export extends Node {
    public final LocalObject object;

    /** Whether the address was sent more than once. Only then can the peer have forgotten it and learnt it anew. */
    boolean resent;
    /** The async number whose turn is next. */
    long nextNumber;
    /** One-way calls that have had their turn, and whose DEC_STRONG has not gone. The peer forgets nothing meanwhile. */
    long unacknowledged;
    /** Those of them that have finished. */
    long finished;
    /** Whether a call has been taken as continuing the numbers although it may have come after a restart. */
    boolean guessed;
    /** A number below this may never come, because its call has run under such a guess. */
    long doubtfulBelow;

    Export(long address, LocalObject object) {
        super(address);
        this.object = object;
    }
}
