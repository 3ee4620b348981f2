package io.jbinder.socket;

import io.jbinder.memory.Descriptor;
import io.jbinder.sys.Errno;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Mutex;
import io.jbinder.sys.Sockets;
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
 * system call, and whoever waits longer goes on to poll, or to the {@link Poller}. The timeout costs a kernel timer for
 * each read, so it is lifted while no reader needs it.
 */
final class PlainSocket implements Stream {
    private static final int SEND_FLAGS = Libc.MSG_DONTWAIT | Libc.MSG_NOSIGNAL;
    private static final int[] ONE_MILLISECOND = {0, 0, 1000, 0};
    private static final int[] NO_TIMEOUT = {0, 0, 0, 0};
    /** A change of the timeout is a system call, which readers of both kinds in turns must not pay each time. */
    static final int ENDLESS_READS_TO_LIFT = 64;

    final int fd;
    /** Set while descriptors are taken. Otherwise the kernel closes those that come. */
    @Nullable
    Rights rights;

    private final Descriptor descriptor;
    private final Poller poller;
    private final MemorySegment state = Arena.ofAuto().allocate(Libc.CALL_STATE);
    private final AtomicReference<@Nullable Watcher> watcher = new AtomicReference<>();
    /** A watcher may hand the socket to another thread before {@link #watch} has returned. */
    private final Mutex watching = new Mutex();

    private @Nullable MemorySegment ranges;
    /** How many of the last waiting reads were endless, up to the number that lifts the timeout. */
    private int endlessReads;

    private boolean closed;

    /** Runs on the poller's thread, so it must not wait. It may be called for no reason. */
    interface Watcher {
        void ready(boolean hungUp);
    }

    /** Takes over the count of {@code descriptor}, also if it throws. */
    static PlainSocket adopt(Descriptor descriptor) throws IOException {
        try {
            Addresses.requireStream(descriptor.fd);
            setTimeout(descriptor.fd, ONE_MILLISECOND);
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

    private static void setTimeout(int fd, int[] timeval) throws IOException {
        Errno.check(
                Sockets.setOption(fd, Sockets.SOL_SOCKET, Sockets.SO_RCVTIMEO, timeval),
                "Cannot set a socket's timeout");
    }

    private void suitTimeout(Patience patience) throws IOException {
        if (patience == Patience.BRIEF) {
            if (endlessReads == ENDLESS_READS_TO_LIFT) setTimeout(fd, ONE_MILLISECOND);
            endlessReads = 0;
        } else if (patience == Patience.ENDLESS && endlessReads < ENDLESS_READS_TO_LIFT) {
            if (++endlessReads == ENDLESS_READS_TO_LIFT) setTimeout(fd, NO_TIMEOUT);
        }
    }

    @Override
    public int read(long address, int bytes, Patience patience) throws IOException {
        suitTimeout(patience);
        int flags = patience == Patience.NONE ? Libc.MSG_DONTWAIT : 0;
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
        return transferred(Rights.send(fd, address, bytes, descriptors, SEND_FLAGS, state));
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
        if (!thread.isVirtual()) {
            Libc.poll(events, Waits.millis(nanos), fd);
            return;
        }
        Watcher unpark = _ -> LockSupport.unpark(thread);
        watch(events, unpark);
        if (watcher.get() == unpark) Waits.park(nanos);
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

    boolean isWatched() {
        return watcher.get() != null;
    }

    void wake(boolean hungUp) {
        Watcher due = watcher.getAndSet(null);
        if (due != null) due.ready(hungUp);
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
