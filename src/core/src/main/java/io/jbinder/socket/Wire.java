package io.jbinder.socket;

/** The numbers of the protocol. Offsets count from the start of their own struct. */
final class Wire {
    static final int LATEST_VERSION = 2;

    // The header of a connection, the server's answer to it, and the mark that the calling side sends.
    static final int CONNECTION_HEADER_BYTES = 16;
    static final int CONNECTION_HEADER_OPTIONS = 4;
    static final int CONNECTION_HEADER_ID_LENGTH = 14;
    static final int OPTION_INCOMING = 1;
    static final int ANSWER_BYTES = 8;
    static final int INIT_BYTES = 8;
    static final int INIT = 'c' | 'c' << 8 | 'i' << 16;
    static final int ID_BYTES = 32;
    /**
     * How the ids of our servers begin. A client of ours that sees it makes a one-way call to address zero, and then each
     * knows what the other is. Any other peer gets neither sign, or takes it for random bytes.
     */
    static final int ID_MARK = 'j' | 'b' << 8 | 'n' << 16 | 'd' << 24;

    // The header of a command.
    static final int HEADER_BYTES = 16;
    static final int BODY_SIZE = 4;
    static final int TRANSACT = 0;
    static final int REPLY = 1;
    static final int DEC_STRONG = 2;

    // Their bodies.
    static final int CALL_BYTES = 40;
    static final int CALL_CODE = 8;
    static final int CALL_FLAGS = 12;
    static final int CALL_ASYNC_NUMBER = 16;
    static final int CALL_PARCEL_SIZE = 24;
    static final int REPLY_PARCEL_SIZE = 4;
    static final int DEC_BYTES = 16;
    static final int DEC_AMOUNT = 8;
    static final int ONE_WAY = 1;
    static final int CLEAR_BUF = 0x20;

    // What address zero answers.
    static final int GET_ROOT = 0;
    static final int GET_MAX_THREADS = 1;
    static final int GET_SESSION_ID = 2;

    // Objects in a parcel: a type word, then an address or an index into the message's descriptors.
    static final int TYPE_NULL = 0;
    static final int TYPE_BINDER = 1;
    static final int TYPE_DESCRIPTOR = 2;
    static final int BINDER_BYTES = 12;
    static final int DESCRIPTOR_BYTES = 8;

    /** The most that Linux passes with one write. */
    static final int MAX_DESCRIPTORS = 253;
    /** What Android takes up to 15. */
    static final int OLD_MAX_BODY = 100_000;
    /** What Android 16 takes. */
    static final int MAX_BODY = 614_400;
    /** What Android 16 sends. */
    static final int MAX_SENT_BODY = MAX_BODY - HEADER_BYTES - 1;

    private Wire() {}

    /** The part of a reply's body that comes before the parcel. */
    static int replyBytes(int version) {
        return version == 0 ? 4 : 20;
    }
}
