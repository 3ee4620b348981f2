package io.jbinder.cli.trace;

import io.jbinder.IBinder;
import io.jbinder.cli.trace.Capture.Gap;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.SequencedMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Joins the lines of {@code data.bt} into the bytes of transactions, and keeps those until their calls end. Lines are
 * read only when they are needed, so a backlog waits in the kernel's buffer, which has a fixed size.
 */
final class Captures {
    static final int MOST_BYTES = 16 << 10;
    static final int MOST_KEPT_BYTES = 32 << 20;

    private static final int BYTES_PER_ENTRY = 200;
    private static final HexFormat HEX = HexFormat.ofDelimiter(" ");
    /** How bpftrace's warning tells of EFAULT. */
    private static final String FAULT = "retcode: -14";

    private static final class Entry {
        final long size;
        final long extraBuffers;
        final ByteArrayOutputStream bytes = new ByteArrayOutputStream(0);
        long faultsBefore;

        @Nullable
        Gap gap;

        Entry(long size, long extraBuffers) {
            this.size = size;
            this.extraBuffers = extraBuffers;
        }

        boolean isComplete() {
            return gap != null || bytes.size() == size;
        }
    }

    private final Supplier<String> lines;
    private final SequencedMap<Integer, Entry> entries = new LinkedHashMap<>();
    private long keptBytes;
    private long faults;
    private long readUpToMicros;

    /** {@code lines} waits for the next line. */
    Captures(Supplier<String> lines) {
        this.lines = lines;
    }

    /** The bytes of a transaction that the driver had taken by the time {@code micros}. */
    Capture take(int transaction, long micros) {
        Entry entry = entries.get(transaction);
        while ((entry == null || !entry.isComplete()) && readUpToMicros <= micros) {
            accept(lines.get());
            entry = entries.get(transaction);
        }
        if (entry == null) return Capture.LOST;
        forget(transaction);
        return new Capture(
                entry.bytes.toByteArray(), entry.size, entry.extraBuffers, entry.isComplete() ? entry.gap : Gap.LOST);
    }

    void readUpTo(long micros) {
        while (readUpToMicros <= micros) accept(lines.get());
    }

    private void accept(String line) {
        if (line.startsWith("D ")) {
            piece(line.split(" ", 4));
        } else if (line.startsWith("T ") || line.startsWith("N ")) {
            String[] words = line.split(" ", -1);
            readUpToMicros = Math.max(readUpToMicros, Long.parseLong(words[1]) / 1000);
            if (words[0].equals("T")) begin(words);
        } else if (line.contains(FAULT)) {
            faults++;
        }
        while (keptBytes > MOST_KEPT_BYTES) forget(entries.firstEntry().getKey());
    }

    /** Takes T, the time, the transaction, its flags, its size, and the size of its extra buffers. */
    private void begin(String[] words) {
        int transaction = Integer.parseUnsignedInt(words[2]);
        Entry entry = new Entry(size(words[4]), size(words[5]));
        entry.faultsBefore = faults;
        if ((Long.parseLong(words[3]) & IBinder.FLAG_CLEAR_BUF) != 0) entry.gap = Gap.HIDDEN;
        forget(transaction);
        entries.put(transaction, entry);
        keptBytes += BYTES_PER_ENTRY;
    }

    /** A sender may claim any size, and the driver refuses it only afterwards. */
    private static long size(String unsigned) {
        long size = Long.parseUnsignedLong(unsigned);
        return size >>> 62 == 0 ? size : Long.MAX_VALUE / 2;
    }

    /** Takes D, the transaction, the offset and the bytes. */
    private void piece(String[] words) {
        Entry entry = entries.get(Integer.parseUnsignedInt(words[1]));
        if (entry == null || entry.isComplete()) return;
        byte[] piece = HEX.parseHex(words[3]);
        if (Long.parseLong(words[2]) != entry.bytes.size()) {
            entry.gap = Gap.LOST;
        } else if (faults != entry.faultsBefore && Arrays.equals(piece, new byte[piece.length])) {
            // A read that fails gives zeros, after a warning that does not say whose read it was.
            entry.gap = Gap.UNREADABLE;
        } else {
            int length = Math.min(piece.length, MOST_BYTES - entry.bytes.size());
            entry.bytes.write(piece, 0, length);
            entry.faultsBefore = faults;
            keptBytes += length;
            if (entry.bytes.size() == MOST_BYTES && entry.size > MOST_BYTES) entry.gap = Gap.CUT_OFF;
        }
    }

    private void forget(int transaction) {
        Entry entry = entries.remove(transaction);
        if (entry != null) keptBytes -= BYTES_PER_ENTRY + entry.bytes.size();
    }
}
