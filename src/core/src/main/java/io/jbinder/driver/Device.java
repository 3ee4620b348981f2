package io.jbinder.driver;

import io.jbinder.sys.Errno;
import io.jbinder.sys.Libc;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * An open, mapped binder device.
 *
 * <p>Threads use the descriptor and adopt delivered buffers only between {@link #enter} and {@link #leave}, and run no
 * user code there. {@link #close} waits for them, so that no ioctl can reach a descriptor number that was reused. New
 * work looks at {@link #isClosing} before it enters, or threads that try again and again would keep close waiting.
 */
public final class Device {
    /** What an ioctl returns once the device is closing. */
    public static final int CLOSED = -Errno.ESHUTDOWN;

    private static final int GONE = Integer.MIN_VALUE / 2;
    private static final long WAKE_INTERVAL_NANOS = 1_000_000;

    private final int fd;
    /** Closing a duplicate wakes blocked readers. This one is kept so that close works when no descriptor is free. */
    private final int duplicate;

    private final Mapping mapping;
    private final AtomicInteger users = new AtomicInteger();
    private final AtomicBoolean closer = new AtomicBoolean();
    private volatile boolean closing;
    private volatile int pollWaker = -1;

    private Device(int fd, int duplicate, Mapping mapping) {
        this.fd = fd;
        this.duplicate = duplicate;
        this.mapping = mapping;
    }

    /** Takes over {@code fd}, even if it fails. */
    public static Device map(int fd, int mappingSize) throws DriverException {
        int duplicate = Libc.dup(fd);
        try {
            DriverException.check(duplicate, "open");
            return new Device(fd, duplicate, Mapping.of(fd, mappingSize));
        } catch (DriverException failure) {
            if (duplicate >= 0) Libc.close(duplicate);
            Libc.close(fd);
            throw failure;
        }
    }

    public Mapping mapping() {
        return mapping;
    }

    /** The major and minor number, which all opens of one device share; or a negative errno. */
    public long number() {
        if (closing) return CLOSED;
        enter();
        try {
            return closing ? CLOSED : Libc.deviceNumber(fd);
        } finally {
            leave();
        }
    }

    public void enter() {
        users.incrementAndGet();
    }

    public void leave() {
        users.decrementAndGet();
    }

    public boolean isClosing() {
        return closing;
    }

    /** Whether the mapping went before the caller entered. */
    public boolean isGone() {
        return users.get() < 0;
    }

    int ioctl(int request, long argument) {
        return closing ? CLOSED : Libc.ioctl(fd, request, argument);
    }

    boolean tryIoctl(int request, long argument) {
        return !closing && Libc.ioctlWithoutErrno(fd, request, argument) != -1;
    }

    /** For a request that waits before it fails. */
    int ioctlOnce(int request, long argument) {
        return closing ? CLOSED : Libc.ioctlOnce(fd, request, argument);
    }

    /** Returns the descriptor to poll, or a negative errno. Call it once. */
    public int preparePolling() {
        if (closing) return CLOSED;
        // Closing a duplicate does not wake poll.
        int waker = Libc.eventfd();
        if (waker < 0) return waker;
        pollWaker = waker;
        return fd;
    }

    /** Waits until the calling thread has something to read; false on a timeout, a signal or close. */
    public boolean awaitReadable(int timeoutMillis) {
        return !closing && Libc.poll(Libc.POLLIN, timeoutMillis, fd, pollWaker) == 1;
    }

    /** Makes the threads that wait in the driver return. From then on {@link #awaitReadable} does not wait. */
    public void wakeReaders() {
        enter();
        try {
            if (!closing) wake();
        } finally {
            leave();
        }
    }

    private void wake() {
        Libc.dupOnto(fd, duplicate);
        if (pollWaker >= 0) Libc.signalEventfd(pollWaker);
    }

    /** From now on no ioctl is made. */
    public void beginClose() {
        closing = true;
    }

    /** Returns false if another call got there first. */
    public boolean close() {
        if (!closer.compareAndSet(false, true)) return false;
        beginClose();
        boolean interrupted = false;
        while (!users.compareAndSet(0, GONE)) {
            // A thread that is just entering the driver misses a wake-up, so repeat it.
            wake();
            interrupted |= Thread.interrupted();
            LockSupport.parkNanos(WAKE_INTERVAL_NANOS);
        }
        mapping.revoke();
        if (pollWaker >= 0) Libc.close(pollWaker);
        Libc.close(duplicate);
        Libc.close(fd);
        if (interrupted) Thread.currentThread().interrupt();
        return true;
    }
}
