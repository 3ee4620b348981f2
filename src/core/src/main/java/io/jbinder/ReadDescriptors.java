package io.jbinder;

import java.util.HashMap;
import java.util.Map;

/** What reading a parcel has opened, which nobody else can close if the reading fails further on. */
final class ReadDescriptors {
    /** By position, so that reading a parcel over and over keeps no more than reading it once. */
    private final Map<Integer, Runnable> closers = new HashMap<>();

    /** Whether the reader has found the parcel's end where it should be, and so may have passed its values on. */
    boolean complete;

    void add(int position, Runnable closer) {
        closers.put(position, closer);
    }

    void close() {
        closers.values().forEach(Runnable::run);
    }
}
