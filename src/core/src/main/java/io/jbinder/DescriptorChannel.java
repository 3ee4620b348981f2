package io.jbinder;

import io.jbinder.memory.Descriptor;
import io.jbinder.sys.Errno;
import io.jbinder.sys.Libc;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.util.function.IntToLongFunction;

/** Blocking I/O on a descriptor, which the JDK's own channels cannot adopt. */
final class DescriptorChannel implements SeekableByteChannel {
    private static final int CHUNK = 64 * 1024;

    private final ParcelFileDescriptor file;

    DescriptorChannel(ParcelFileDescriptor file) {
        this.file = file;
    }

    @Override
    public int read(ByteBuffer target) throws IOException {
        if (target.isReadOnly()) throw new IllegalArgumentException("Cannot read into a read-only buffer");
        if (!target.hasRemaining()) return 0;
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment chunk = arena.allocate(Math.min(CHUNK, target.remaining()));
            int count = (int) call("Cannot read", Libc.POLLIN, fd -> Libc.read(fd, chunk.address(), chunk.byteSize()));
            target.put(chunk.asSlice(0, count).asByteBuffer());
            return count == 0 ? -1 : count;
        }
    }

    @Override
    public int write(ByteBuffer source) throws IOException {
        int total = source.remaining();
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment chunk = arena.allocate(Math.min(CHUNK, total));
            while (source.hasRemaining()) {
                int size = Math.min(CHUNK, source.remaining());
                MemorySegment.copy(MemorySegment.ofBuffer(source), 0, chunk, 0, size);
                int count = (int) call("Cannot write", Libc.POLLOUT, fd -> Libc.write(fd, chunk.address(), size));
                source.position(source.position() + count);
            }
        }
        return total;
    }

    @Override
    public long position() throws IOException {
        return call("Cannot seek", 0, fd -> Libc.lseek(fd, 0, Libc.SEEK_CUR));
    }

    @Override
    public SeekableByteChannel position(long position) throws IOException {
        if (position < 0) throw new IllegalArgumentException("Negative position " + position);
        call("Cannot seek", 0, fd -> Libc.lseek(fd, position, Libc.SEEK_SET));
        return this;
    }

    @Override
    public long size() throws IOException {
        return call("Only a regular file has a size", 0, Libc::fileSize);
    }

    @Override
    public SeekableByteChannel truncate(long size) throws IOException {
        if (size < 0) throw new IllegalArgumentException("Negative size " + size);
        if (size < size()) call("Cannot truncate", 0, fd -> Libc.ftruncate(fd, size));
        return position() > size ? position(size) : this;
    }

    /** A peer may have made the file non-blocking, so wait for {@code event} when it is not ready. */
    private long call(String what, int event, IntToLongFunction operation) throws IOException {
        Descriptor descriptor = file.retainForIo();
        try {
            while (true) {
                long result = operation.applyAsLong(descriptor.fd);
                if (result == -Errno.EAGAIN && event != 0) {
                    Libc.poll(event, -1, descriptor.fd);
                } else if (result != -Errno.EINTR) {
                    return Errno.check(result, what);
                }
            }
        } finally {
            descriptor.drop();
        }
    }

    @Override
    public boolean isOpen() {
        return file.isOpen();
    }

    @Override
    public void close() {
        file.close();
    }
}
