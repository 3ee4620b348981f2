package io.jbinder.driver;

import io.jbinder.sys.Libc;
import io.jbinder.sys.Native;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The memory in which the driver delivers transactions.
 *
 * <p>Parcels read it by address, and one may still be doing so when the device closes. So the range is never unmapped:
 * anonymous pages replace the driver's, with a copy of each buffer that has a view. The next device takes the range
 * over once its last buffer is released.
 */
public final class Mapping {
    /** The driver maps no more than this. */
    public static final int MAX_SIZE = 4 << 20;

    private static final int BLANK = Libc.MAP_PRIVATE | Libc.MAP_ANONYMOUS | Libc.MAP_NORESERVE;
    private static final Queue<Long> SPARE_RANGES = new ConcurrentLinkedQueue<>();

    private final long base;
    /** The outstanding buffers, plus one until the mapping is revoked. */
    private final AtomicInteger refs = new AtomicInteger(1);

    private final Set<Kept> kept = ConcurrentHashMap.newKeySet();
    private volatile boolean revoked;

    private Mapping(long base) {
        this.base = base;
    }

    static Mapping of(int fd, int size) throws DriverException {
        Long spare = SPARE_RANGES.poll();
        long base = spare != null ? spare : Libc.mmap(0, MAX_SIZE, Libc.PROT_READ, BLANK, -1, 0);
        DriverException.check(base, "reserve memory for");
        Mapping mapping = new Mapping(base);
        long result = Libc.mmap(base, size, Libc.PROT_READ, Libc.MAP_PRIVATE | Libc.MAP_FIXED, fd, 0);
        if (result < 0) mapping.revoke();
        DriverException.check(result, "map");
        return mapping;
    }

    public long base() {
        return base;
    }

    /** Counts a delivered buffer. Call it between {@link Device#enter} and {@link Device#leave}. */
    public void retain() {
        refs.incrementAndGet();
    }

    public void release() {
        if (refs.decrementAndGet() != 0) return;
        Libc.discardPages(base, MAX_SIZE);
        SPARE_RANGES.add(base);
    }

    /** Has a delivered buffer keep its bytes when the device closes, unless the result is run first. */
    public Runnable keepReadable(long buffer, int bytes) {
        Kept range = new Kept(buffer, bytes);
        kept.add(range);
        return range;
    }

    public int outstandingBuffers() {
        return Math.max(0, refs.get() - (revoked ? 0 : 1));
    }

    public boolean isRevoked() {
        return revoked;
    }

    /** No buffer can be freed any more, so the driver leaves the pages of those that are kept in place. */
    void revoke() {
        revoked = true;
        if (kept.isEmpty() || !replaceWithCopy())
            Libc.mmap(base, MAX_SIZE, Libc.PROT_READ, BLANK | Libc.MAP_FIXED, -1, 0);
        release();
    }

    private boolean replaceWithCopy() {
        long copy = Libc.mmap(0, MAX_SIZE, Libc.PROT_READ | Libc.PROT_WRITE, BLANK, -1, 0);
        if (copy < 0) return false;
        for (Kept range : kept) Native.copy(range.buffer, copy + (range.buffer - base), range.bytes);
        if (Libc.mremapOnto(copy, MAX_SIZE, base) >= 0) return true;
        Libc.munmap(copy, MAX_SIZE);
        return false;
    }

    private final class Kept implements Runnable {
        final long buffer;
        final int bytes;

        Kept(long buffer, int bytes) {
            this.buffer = buffer;
            this.bytes = bytes;
        }

        @Override
        public void run() {
            kept.remove(this);
        }
    }
}
