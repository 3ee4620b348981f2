package io.jbinder.driver;

import io.jbinder.sys.Errno;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Native;
import io.jbinder.sys.uapi.binder_extended_error;
import io.jbinder.sys.uapi.binder_h;
import io.jbinder.sys.uapi.binder_write_read;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Reference;
import java.util.concurrent.locks.LockSupport;

/**
 * One OS thread's buffers for BINDER_WRITE_READ. The driver keeps its state by thread id, so each method that reaches
 * it must run on that thread, between {@link Device#enter} and {@link Device#leave}.
 */
public final class CommandStream {
    private static final int WRITE_READ = binder_h.BINDER_WRITE_READ();
    private static final long WRITE_SIZE = binder_write_read.write_size$offset();
    private static final long WRITE_CONSUMED = binder_write_read.write_consumed$offset();
    private static final long WRITE_BUFFER = binder_write_read.write_buffer$offset();
    private static final long READ_SIZE = binder_write_read.read_size$offset();
    private static final long READ_CONSUMED = binder_write_read.read_consumed$offset();
    private static final long READ_BUFFER = binder_write_read.read_buffer$offset();
    private static final long RETRY_NANOS = 20_000;

    public final CommandWriter out = new CommandWriter();
    public final ReturnReader in = new ReturnReader();

    private final Device device;
    private final MemorySegment memory = Arena.ofAuto().allocate(Long.BYTES + binder_write_read.sizeof(), Long.BYTES);
    private final long statusWord = memory.address();
    private final long flagWord = statusWord + Integer.BYTES;
    private final long request = statusWord + Long.BYTES;

    private boolean nonBlocking;

    public CommandStream(Device device) {
        this.device = device;
        Native.putLong(request, READ_BUFFER, in.address());
    }

    /**
     * Sends the queued commands and, if asked, waits for something to read.
     *
     * @return 0 or a negative errno; after an error the unsent commands are gone
     */
    public int writeRead(boolean read) {
        Native.putLong(request, WRITE_SIZE, out.size());
        Native.putLong(request, WRITE_CONSUMED, 0);
        Native.putLong(request, WRITE_BUFFER, out.address());
        Native.putLong(request, READ_SIZE, read ? ReturnReader.CAPACITY : 0);
        Native.putLong(request, READ_CONSUMED, 0);
        // A signal ends a wait with EINTR. This extra try keeps that from needing the memory for an errno.
        int result = !nonBlocking && tryWriteRead() ? 0 : writeReadWithErrno();
        if (result < 0) {
            out.clear();
            return result;
        }
        out.consumed((int) Native.getLong(request, WRITE_CONSUMED));
        if (read) {
            in.filled((int) Native.getLong(request, READ_CONSUMED));
            in.skipNoop();
        }
        return result;
    }

    private boolean tryWriteRead() {
        try {
            return device.tryIoctl(WRITE_READ, request);
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    /**
     * Takes up where a failed try stopped. The counters stay as the driver left them, so that nothing is sent twice.
     */
    private int writeReadWithErrno() {
        while (true) {
            int result = ioctl(WRITE_READ, request);
            if (result == -Errno.EAGAIN && nonBlocking) return 0;
            // The thread that polls has the device in non-blocking mode for a moment.
            if (result == -Errno.EAGAIN) LockSupport.parkNanos(RETRY_NANOS);
            else if (result != -Errno.EINTR) return result;
        }
    }

    /** Like {@link #writeRead} with a read, which may come back empty. Only one thread of a device may call it. */
    public int writeReadIfReady() {
        try {
            setNonBlocking(true);
            return writeRead(true);
        } finally {
            setNonBlocking(false);
        }
    }

    private void setNonBlocking(boolean value) {
        nonBlocking = value;
        Native.putInt(flagWord, value ? 1 : 0);
        ioctl(Libc.FIONBIO, flagWord);
    }

    /** The errno behind this thread's last failed transaction: 0 if the driver has none, negative if it cannot tell. */
    public int extendedError() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment error = binder_extended_error.allocate(arena);
            int result = ioctl(binder_h.BINDER_GET_EXTENDED_ERROR(), error.address());
            if (result < 0) return result;
            // The Rust driver before Linux 7.2 answers, but never records a transaction or its error.
            return binder_extended_error.id(error) == 0 ? -Errno.EOPNOTSUPP : -binder_extended_error.param(error);
        }
    }

    /** Queues a reply that needs no parcel. */
    public void replyWithStatus(int status) {
        Native.putInt(statusWord, status);
        out.reply(Transaction.STATUS_CODE, statusWord, Integer.BYTES);
    }

    /** BINDER_THREAD_EXIT, which drops whatever was queued. The stream stays usable. */
    public int exitThread() {
        out.clear();
        in.filled(0);
        return ioctl(binder_h.BINDER_THREAD_EXIT(), 0);
    }

    private int ioctl(int command, long argument) {
        try {
            return device.ioctl(command, argument);
        } finally {
            Reference.reachabilityFence(this);
        }
    }
}
