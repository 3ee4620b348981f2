package io.jbinder.hidl;

/** The structs that stand for HIDL's own types inside a buffer. Each starts with the slot of its child's address. */
final class Layout {
    static final int POINTER_SIZE = 8;

    /** Of a string, a vector or a handle. */
    static final int HEADER_SIZE = 16;
    /** In a header: a string's bytes without the final zero, or a vector's elements. */
    static final int COUNT = 8;

    static final int MEMORY_SIZE = 40;
    static final int MEMORY_BYTES = 16;
    static final int MEMORY_NAME = 24;

    /** A handle's child starts with this number, which is where its descriptors begin. The integers follow them. */
    static final int HANDLE_FDS = 12;

    static final int HANDLE_FD_COUNT = 4;
    static final int HANDLE_INT_COUNT = 8;

    private Layout() {}
}
