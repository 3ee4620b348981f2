package io.jbinder.socket.state;

/** An address, and its counts. */
public abstract sealed class Node permits Export, Import {
    public final long address;

    long sent;
    long received;
    /** Whether it waits for a DEC_STRONG to be written. */
    boolean due;

    Node(long address) {
        this.address = address;
    }

    /** The high half of the address, which its owner chose. */
    public final int number() {
        return (int) (address >>> Integer.SIZE);
    }
}
