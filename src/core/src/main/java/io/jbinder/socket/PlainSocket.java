package io.jbinder.socket;

import io.jbinder.memory.Descriptor;
import io.jbinder.sys.Errno;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Mutex;
import io.jbinder.sys.Sockets;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.TimeLimit;
import java.io.EOFException;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Reference;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A connected stream socket. One thread at a time reads, writes, waits and closes; any may shut it down or wake it.
 *
 * <p>It is in blocking mode with the shortest receive timeout that the kernel has. So a prompt answer costs a single
 * system call, and whoever waits longer goes on to poll, or to the {@link Poller}.
 */
final class PlainSocket implements Stream {
    private static final int SEND_FLAGS = Libc.MSG_DONTWAIT | Libc.MSG_NOSIGNAL;
    private static final int[] ONE_MILLISECOND = {0, 0, 1000, 0};
    /** Nothing wakes a poll, so a thread whose limit may be cancelled goes on to the poller after this long. */
    private static final long CANCELLABLE_POLL_NANOS = 10_000_000;

    final int fd;
    /** Set while descriptors are taken. Otherwise the kernel closes those that come. */
    @Nullable
    ScmRights rights;

    private final Descriptor descriptor;
    private final Poller poller;
    private final MemorySegment state = Arena.ofAuto().allocate(Libc.CALL_STATE);
    private final AtomicReference<@Nullable Watcher> watcher = new AtomicReference<>();
    /** A watcher may hand the socket to another thread before {@link #watch} has returned. */
    private final Mutex watching = new Mutex();

    private @Nullable MemorySegment ranges;
    private boolean closed;

    /** Runs on the poller's thread, so it must not wait. It may be called for no reason. */
    interface Watcher {
        void ready();
    }

    /** Takes over the count of {@code descriptor}, also if it throws. */
    static PlainSocket adopt(Descriptor descriptor) throws IOException {
        try {
            Addresses.requireStream(descriptor.fd);
            Errno.check(
                    Sockets.setOption(descriptor.fd, Sockets.SOL_SOCKET, Sockets.SO_RCVTIMEO, ONE_MILLISECOND),
                    "Cannot set a socket's timeout");
            Errno.check(Sockets.setBlocking(descriptor.fd, true), "Cannot set a socket's mode");
            return new PlainSocket(descriptor, Poller.get());
        } catch (IOException | RuntimeException | Error failure) {
            descriptor.drop();
            throw failure;
        }
    }

    private PlainSocket(Descriptor descriptor, Poller poller) {
        this.descriptor = descriptor;
        this.poller = poller;
        fd = descriptor.fd;
    }

    @Override
    public int read(long address, int bytes, boolean wait) throws IOException {
        int flags = wait ? 0 : Libc.MSG_DONTWAIT;
        int result = rights == null
                ? Sockets.recv(fd, address, bytes, flags, state)
                : rights.receive(fd, address, bytes, flags, state);
        if (result == 0) throw hungUp();
        return transferred(result);
    }

    @Override
    public int write(long address, int bytes) throws IOException {
        return transferred(Sockets.send(fd, address, bytes, SEND_FLAGS, state));
    }

    @Override
    public int write(long head, int headBytes, long tail, int tailBytes) throws IOException {
        if (ranges == null) ranges = Arena.ofAuto().allocate(MessageHeader.CONTROL, Long.BYTES);
        long header = ranges.address();
        MessageHeader.putRange(header, 0, head, headBytes);
        MessageHeader.putRange(header, 1, tail, tailBytes);
        try {
            return transferred(Sockets.sendmsg(fd, header, SEND_FLAGS, state));
        } finally {
            Reference.reachabilityFence(ranges);
        }
    }

    /** The descriptors have gone if any byte has. */
    int write(long address, int bytes, Descriptor[] descriptors) throws IOException {
        return transferred(ScmRights.send(fd, address, bytes, descriptors, SEND_FLAGS, state));
    }

    private static int transferred(int result) throws IOException {
        if (result >= 0) return result;
        if (result == -Errno.EAGAIN || result == -Errno.EINTR) return 0;
        if (result == -Errno.EPIPE || result == -Errno.ECONNRESET) throw hungUp();
        throw new IOException("the socket failed: " + Errno.describe(-result));
    }

    static EOFException hungUp() {
        return new EOFException("the peer hung up");
    }

    /** Waits at most that long for one of poll's {@code events}. It may return early. */
    void await(int events, long nanos) throws IOException {
        Thread thread = Thread.currentThread();
        TimeLimit limit = CallContext.current().caller().limit;
        if (!thread.isVirtual()) {
            long polled = limit == null ? nanos : Math.min(nanos, CANCELLABLE_POLL_NANOS);
            if (Libc.poll(events, Waits.millis(polled), fd) != 0 || polled == nanos) return;
            nanos -= polled;
        }
        Watcher unpark = () -> LockSupport.unpark(thread);
        watch(events, unpark);
        // The lock in watch may have used up the unpark of a cancel.
        if (watcher.get() == unpark && (limit == null || !limit.isCancelled())) Waits.park(nanos);
        watcher.compareAndSet(unpark, null);
    }

    /** Has {@code next} called once, in place of any earlier watcher. If this throws, it is never called. */
    void watch(int events, Watcher next) throws IOException {
        try (var _ = watching.lock()) {
            watcher.set(next);
            poller.arm(this, events);
        } catch (IOException failure) {
            if (watcher.compareAndSet(next, null)) throw failure;
        }
    }

    /** Calls the watcher now, and returns false if there is none. If the watcher throws, it stays. */
    boolean wake() {
        Watcher due = watcher.getAndSet(null);
        try {
            if (due != null) due.ready();
            return due != null;
        } catch (RuntimeException | Error failure) {
            watcher.compareAndSet(null, due);
            throw failure;
        }
    }

    void shutDown(int how) {
        if (!descriptor.tryRetain()) return;
        try {
            Sockets.shutdown(fd, how);
        } finally {
            descriptor.drop();
        }
    }

    void refuseDescriptors() {
        if (rights != null) rights.close();
        rights = null;
    }

    void close() {
        try (var _ = watching.lock()) {
            if (closed) return;
            closed = true;
            watcher.set(null);
            poller.forget(this);
        }
        refuseDescriptors();
        descriptor.drop();
    }
}
