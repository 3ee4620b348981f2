package io.jbinder;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import io.jbinder.memory.Descriptor;
import io.jbinder.sys.Errno;
import io.jbinder.sys.Headroom;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Support;
import java.io.Closeable;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * A file descriptor that can travel in a parcel. Whoever creates or reads one closes it; garbage collection is only the
 * safety net. A parcel keeps the file open by itself, so the original may be closed as soon as it is written.
 *
 * <p>Reads and writes block in the kernel: they hold a virtual thread's carrier, and neither an interrupt nor close
 * ends them.
 */
public final class ParcelFileDescriptor implements Parcelable, Closeable {
    public static final int MODE_READ_ONLY = 0x10000000;
    public static final int MODE_WRITE_ONLY = 0x20000000;
    public static final int MODE_READ_WRITE = 0x30000000;
    public static final int MODE_CREATE = 0x08000000;
    public static final int MODE_TRUNCATE = 0x04000000;
    public static final int MODE_APPEND = 0x02000000;

    private static final int STATUS_DETACHED = 2;

    public static final Creator<ParcelFileDescriptor> CREATOR = new Creator<>() {
        @Override
        public ParcelFileDescriptor createFromParcel(Parcel source) {
            boolean hasStatusSocket = source.readInt() != 0;
            ParcelFileDescriptor file = source.readFileDescriptor();
            if (!hasStatusSocket) return file;
            try (ParcelFileDescriptor socket = source.readFileDescriptor()) {
                socket.reportDetached();
                return file;
            } catch (RuntimeException failure) {
                file.close();
                throw failure;
            }
        }

        @Override
        public @Nullable ParcelFileDescriptor[] newArray(int size) {
            return new ParcelFileDescriptor[size];
        }
    };

    private final Hold hold;
    private final Cleaner.Cleanable cleanable;

    /** Takes over one count of {@code descriptor}. */
    ParcelFileDescriptor(Descriptor descriptor) {
        hold = new Hold(descriptor);
        cleanable = Support.cleaner().register(this, hold);
    }

    /** Opens a file; {@code mode} combines the {@code MODE} constants. A new file gets mode 0660 less the umask. */
    public static ParcelFileDescriptor open(Path file, int mode) throws FileNotFoundException {
        int flags = switch (mode & MODE_READ_WRITE) {
            case MODE_READ_ONLY -> Libc.O_RDONLY;
            case MODE_WRITE_ONLY -> Libc.O_WRONLY;
            case MODE_READ_WRITE -> Libc.O_RDWR;
            default ->
                throw new IllegalArgumentException("The mode needs MODE_READ_ONLY, MODE_WRITE_ONLY or MODE_READ_WRITE");
        };
        if ((mode & MODE_CREATE) != 0) flags |= Libc.O_CREAT;
        if ((mode & MODE_TRUNCATE) != 0) flags |= Libc.O_TRUNC;
        if ((mode & MODE_APPEND) != 0) flags |= Libc.O_APPEND;
        int fd = Libc.open(file.toString(), flags, 0660);
        if (fd < 0) throw new FileNotFoundException("Cannot open " + file + ": " + Errno.describe(-fd));
        return adoptFd(fd);
    }

    /** As {@link #open(Path, int)}. */
    public static ParcelFileDescriptor open(File file, int mode) throws FileNotFoundException {
        return open(file.toPath(), mode);
    }

    /** Duplicates a descriptor that the caller keeps, such as 1 for standard output. */
    public static ParcelFileDescriptor fromFd(int fd) throws IOException {
        return adoptFd((int) Errno.check(Libc.dup(fd), "Cannot duplicate descriptor " + fd));
    }

    /** Takes over a descriptor, which nobody else may close. */
    public static ParcelFileDescriptor adoptFd(int fd) {
        if (fd < 0) throw new IllegalArgumentException(fd + " is no file descriptor");
        return new ParcelFileDescriptor(new Descriptor(fd));
    }

    /** Returns the reading end, then the writing end. */
    public static ParcelFileDescriptor[] createPipe() throws IOException {
        return createPair(false);
    }

    /** Returns the ends of a connected stream socket. */
    public static ParcelFileDescriptor[] createSocketPair() throws IOException {
        return createPair(true);
    }

    private static ParcelFileDescriptor[] createPair(boolean sockets) throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment pair = arena.allocate(JAVA_INT, 2);
            int result = sockets ? Libc.socketpair(pair.address()) : Libc.pipe(pair.address());
            Errno.check(result, sockets ? "Cannot create a socket pair" : "Cannot create a pipe");
            return new ParcelFileDescriptor[] {
                adoptFd(pair.getAtIndex(JAVA_INT, 0)), adoptFd(pair.getAtIndex(JAVA_INT, 1))
            };
        }
    }

    /** A second descriptor for the same open file. */
    public ParcelFileDescriptor dup() throws IOException {
        Descriptor descriptor = retainForIo();
        try {
            return fromFd(descriptor.fd);
        } finally {
            descriptor.drop();
        }
    }

    /** The number, which stays this object's. */
    public int getFd() {
        if (!isOpen()) throw closed();
        return hold.descriptor.fd;
    }

    /** Closes this object and hands the open file to the caller, under a new number if a parcel still has the old. */
    public int detachFd() {
        if (!hold.open.compareAndSet(true, false)) throw closed();
        Descriptor descriptor = hold.descriptor;
        if (descriptor.tryTakeOver()) return descriptor.fd;
        int fd = Libc.dup(descriptor.fd);
        if (fd < 0) {
            hold.open.set(true);
            throw new IllegalStateException("Cannot detach " + this + ": " + Errno.describe(-fd));
        }
        descriptor.drop();
        return fd;
    }

    /** The size of a regular file, else -1. */
    public long getStatSize() {
        Descriptor descriptor = retain();
        try {
            return Math.max(-1, Libc.fileSize(descriptor.fd));
        } finally {
            descriptor.drop();
        }
    }

    /** A channel whose close closes this object. Pipes and sockets refuse its position and size methods. */
    public SeekableByteChannel channel() {
        return new DescriptorChannel(this);
    }

    /** A second close does nothing. */
    @Override
    public void close() {
        if (isOpen()) Headroom.toGiveBack();
        cleanable.clean();
    }

    /** With {@link #PARCELABLE_WRITE_RETURN_VALUE} this object is closed afterwards. */
    @Override
    public void writeToParcel(Parcel dest, int flags) {
        dest.writeInt(0);
        dest.writeFileDescriptor(this);
        if ((flags & PARCELABLE_WRITE_RETURN_VALUE) != 0) close();
    }

    @Override
    public int describeContents() {
        return CONTENTS_FILE_DESCRIPTOR;
    }

    @Override
    public String toString() {
        return "ParcelFileDescriptor(" + (isOpen() ? String.valueOf(hold.descriptor.fd) : "closed") + ")";
    }

    boolean isOpen() {
        return hold.open.get();
    }

    /** A second owner of the same number. */
    ParcelFileDescriptor share() {
        return new ParcelFileDescriptor(retain());
    }

    /** Keeps the number from being closed and reused until the caller drops it. */
    Descriptor retain() {
        try {
            if (!isOpen() || !hold.descriptor.tryRetain()) throw closed();
            return hold.descriptor;
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    Descriptor retainForIo() throws IOException {
        try {
            return retain();
        } catch (IllegalStateException closed) {
            throw new ClosedChannelException();
        }
    }

    private static IllegalStateException closed() {
        return new IllegalStateException("This ParcelFileDescriptor is closed");
    }

    /** Tells the maker of one of Android's "reliable" pipes that no close status will follow. */
    private void reportDetached() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment status = arena.allocateFrom(JAVA_INT.withOrder(ByteOrder.BIG_ENDIAN), STATUS_DETACHED);
            Libc.send(getFd(), status.address(), status.byteSize(), Libc.MSG_DONTWAIT | Libc.MSG_NOSIGNAL);
        }
    }

    private static final class Hold implements Runnable {
        final Descriptor descriptor;
        final AtomicBoolean open = new AtomicBoolean(true);

        Hold(Descriptor descriptor) {
            this.descriptor = descriptor;
        }

        @Override
        public void run() {
            if (open.compareAndSet(true, false)) descriptor.drop();
        }
    }

    /** Reads from a descriptor, and closes it with itself. */
    public static final class AutoCloseInputStream extends InputStream {
        private final DescriptorChannel channel;

        public AutoCloseInputStream(ParcelFileDescriptor file) {
            channel = new DescriptorChannel(file);
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            return channel.read(ByteBuffer.wrap(bytes, offset, length));
        }

        @Override
        public void close() {
            channel.close();
        }
    }

    /** Writes to a descriptor, and closes it with itself. */
    public static final class AutoCloseOutputStream extends OutputStream {
        private final DescriptorChannel channel;

        public AutoCloseOutputStream(ParcelFileDescriptor file) {
            channel = new DescriptorChannel(file);
        }

        @Override
        public void write(int value) throws IOException {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            channel.write(ByteBuffer.wrap(bytes, offset, length));
        }

        @Override
        public void close() {
            channel.close();
        }
    }
}
