package io.jbinder.adb;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.jbinder.adb.protocol.Port;
import io.jbinder.memory.Descriptor;
import io.jbinder.sys.Errno;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Native;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** A count on a descriptor of this process. */
record HostPort(Descriptor descriptor) implements Port {
    private static final int STATX_NLINK_OFFSET = 16;
    private static final int STATX_MODE_OFFSET = 28;

    static Port[] pipe() throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            long pair = arena.allocate(2 * Integer.BYTES, Integer.BYTES).address();
            Errno.check(Libc.pipe(pair), "pipe");
            return new Port[] {
                new HostPort(new Descriptor(Native.getInt(pair))),
                new HostPort(new Descriptor(Native.getInt(pair, Integer.BYTES)))
            };
        }
    }

    private int status(int field) throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            long status = arena.allocate(Libc.STATX_BYTES, Long.BYTES).address();
            Errno.check(Libc.statx(descriptor.fd, status), "statx");
            return Native.getInt(status, field);
        }
    }

    @Override
    public int mode() throws IOException {
        return status(STATX_MODE_OFFSET);
    }

    @Override
    public boolean hasName() throws IOException {
        return status(STATX_NLINK_OFFSET) != 0;
    }

    @Override
    public int fcntl(int command) {
        return Libc.fcntl(descriptor.fd, command, 0);
    }

    @Override
    public boolean awaitInput(int millis) throws IOException {
        return progress(Libc.poll(Libc.POLLIN, millis, descriptor.fd), "poll") > 0;
    }

    @Override
    public int read(byte[] buffer, int most) throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            long address = arena.allocate(most).address();
            long result = Libc.read(descriptor.fd, address, most);
            int count = progress(result, "read");
            Native.copyToArray(address, JAVA_BYTE, buffer, 0, count);
            return result == 0 ? -1 : count;
        }
    }

    @Override
    public void write(byte[] bytes) throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment copy = arena.allocateFrom(JAVA_BYTE, bytes);
            for (int done = 0; done < bytes.length; ) {
                int count = progress(Libc.write(descriptor.fd, copy.address() + done, bytes.length - done), "write");
                if (count == 0) Libc.poll(Libc.POLLOUT, -1, descriptor.fd);
                done += count;
            }
        }
    }

    private static int progress(long result, String what) throws IOException {
        return result == -Errno.EINTR || result == -Errno.EAGAIN ? 0 : (int) Errno.check(result, what);
    }

    @Override
    public void close() {
        descriptor.drop();
    }
}
