package io.jbinder.invoke.internal.json;

import java.util.AbstractList;
import java.util.RandomAccess;

/** A byte array as the list of numbers that JSON makes of it, with no copy. */
public final class Bytes extends AbstractList<Object> implements RandomAccess {
    private final byte[] bytes;

    public Bytes(byte[] bytes) {
        this.bytes = bytes;
    }

    @Override
    public Byte get(int index) {
        return bytes[index];
    }

    @Override
    public int size() {
        return bytes.length;
    }
}
