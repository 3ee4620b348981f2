package io.jbinder.cli.trace;

import java.util.LinkedHashMap;
import java.util.Map;

/** A map that forgets the entry that has been unused the longest, so that a trace of any length fits in memory. */
final class LruMap<K, V> extends LinkedHashMap<K, V> {
    private static final long serialVersionUID = 1;
    private static final int MOST_ENTRIES = 100_000;

    LruMap() {
        super(16, 0.75f, true);
    }

    @Override
    protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
        return size() > MOST_ENTRIES;
    }
}
