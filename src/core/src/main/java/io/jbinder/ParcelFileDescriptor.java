package io.jbinder;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import io.jbinder.memory.Descriptor;
import io.jbinder.sys.Errno;
import io.jbinder.sys.Libc;
import io.jbinder.sys.StackGuard;
import io.jbinder.sys.Support;
import java.io.Closeable;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongToIntFunction;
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

    public static final Creator<ParcelFileDescriptor> CREATOR = new Creator<>() {
        @Override
        public ParcelFileDescriptor createFromParcel(Parcel source) {
            boolean hasStatusSocket = source.readInt() != 0;
            ParcelFileDescriptor file = source.readFileDescriptor();
            if (!hasStatusSocket) return file;
            try {
                file.status = new StatusSocket(source.readFileDescriptor());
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

    private final Ownership ownership;
    private final Cleaner.Cleanable cleanable;
    /** Set before anyone else sees this object, if it is an end of a reliable pipe or socket pair. */
    private @Nullable StatusSocket status;

    /** Takes over one count of {@code descriptor}. */
    ParcelFileDescriptor(Descriptor descriptor) {
        ownership = new Ownership(descriptor);
        cleanable = Support.cleaner().register(this, ownership);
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

    /** The mode for {@link #open} that "r", "w", "wt", "wa", "rw" or "rwt" stands for. Writing creates the file. */
    public static int parseMode(String mode) {
        if (!mode.matches("[rw][rwta]*")) throw new IllegalArgumentException("Bad mode: " + mode);
        int access = mode.startsWith("rw") ? MODE_READ_WRITE : mode.startsWith("w") ? MODE_WRITE_ONLY : MODE_READ_ONLY;
        return access
                | (access == MODE_READ_ONLY ? 0 : MODE_CREATE)
                | (mode.contains("t") ? MODE_TRUNCATE : 0)
                | (mode.contains("a") ? MODE_APPEND : 0);
    }

    /**
     * Duplicates a descriptor that the caller keeps. The JDK hides its number, so start the JVM with {@code --add-opens
     * java.base/java.io=ALL-UNNAMED}, or {@code =io.jbinder} on the module path.
     *
     * @throws UnsupportedOperationException without that option
     */
    public static ParcelFileDescriptor dup(FileDescriptor original) throws IOException {
        try {
            if (!original.valid()) throw new IOException("Cannot duplicate a closed FileDescriptor");
            return fromFd(JavaDescriptors.numberOf(original));
        } finally {
            Reference.reachabilityFence(original);
        }
    }

    static ParcelFileDescriptor dupUnchecked(FileDescriptor original) {
        try {
            return dup(original);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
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
        return createPair("a pipe", Libc::pipe);
    }

    /** Returns the ends of a connected stream socket. */
    public static ParcelFileDescriptor[] createSocketPair() throws IOException {
        return createPair("a socket pair", Libc::socketpair);
    }

    /** Like {@link #createPipe}, but each end can {@linkplain #checkError learn} how the other was closed. */
    public static ParcelFileDescriptor[] createReliablePipe() throws IOException {
        return reliable(createPipe());
    }

    /** Like {@link #createSocketPair}, but each end can {@linkplain #checkError learn} how the other was closed. */
    public static ParcelFileDescriptor[] createReliableSocketPair() throws IOException {
        return reliable(createSocketPair());
    }

    private static ParcelFileDescriptor[] reliable(ParcelFileDescriptor[] ends) throws IOException {
        try {
            ParcelFileDescriptor[] sockets = createPair("a status socket", Libc::packetSocketpair);
            for (int i = 0; i < ends.length; i++) ends[i].status = new StatusSocket(sockets[i]);
            return ends;
        } catch (IOException failure) {
            for (ParcelFileDescriptor end : ends) end.close();
            throw failure;
        }
    }

    private static ParcelFileDescriptor[] createPair(String what, LongToIntFunction create) throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment pair = arena.allocate(JAVA_INT, 2);
            Errno.check(create.applyAsInt(pair.address()), "Cannot create " + what);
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
        return ownership.descriptor.fd;
    }

    /**
     * The open file for the JDK's streams, under a number of its own that is closed with this object. Closing such a
     * stream leaves this object open. It needs the same JVM option as {@link #dup(FileDescriptor)}.
     */
    public FileDescriptor getFileDescriptor() {
        FileDescriptor known = ownership.forStreams.get();
        if (known != null && known.valid()) return known;
        try {
            FileDescriptor made = JavaDescriptors.adopt(dup());
            if (!ownership.forStreams.compareAndSet(known, made)) JavaDescriptors.close(made);
            if (!isOpen()) ownership.closeForStreams();
            return Objects.requireNonNull(ownership.forStreams.get());
        } catch (ClosedChannelException closed) {
            return new FileDescriptor();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Closes this object and hands the open file to the caller, under a new number if a parcel still has the old. */
    public int detachFd() {
        if (!ownership.open.compareAndSet(true, false)) throw closed();
        Descriptor descriptor = ownership.descriptor;
        boolean alone = descriptor.tryTakeOver();
        int fd = alone ? descriptor.fd : Libc.dup(descriptor.fd);
        if (fd < 0) {
            ownership.open.set(true);
            throw new IllegalStateException("Cannot detach " + this + ": " + Errno.describe(-fd));
        }
        if (!alone) descriptor.drop();
        ownership.closeForStreams();
        if (status != null) status.close(StatusSocket.DETACHED, "");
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
        close(StatusSocket.CLOSED, "");
    }

    /** Closes this object. If it {@linkplain #canDetectErrors is reliable}, the other end gets the message. */
    public void closeWithError(String message) throws IOException {
        close(StatusSocket.FAILED, Objects.requireNonNull(message, "message"));
    }

    /** The status goes first, so that it is there when the other end reads the end of the file. */
    private void close(int how, String message) {
        if (isOpen()) StackGuard.beforeRelease();
        if (status != null) status.close(how, message);
        cleanable.clean();
    }

    /** Closes this object without a word to the other end, for a copy that lives on in a parcel. */
    void abandon() {
        if (status != null) status.abandon();
        close();
    }

    /** Whether this is an open end of a reliable pipe or socket pair. */
    public boolean canDetectErrors() {
        return status != null && status.socket.isOpen();
    }

    /** Throws if the other end of a reliable pipe was closed with an error or detached, or has died. It never waits. */
    public void checkError() throws IOException {
        if (status != null) status.check();
    }

    /**
     * With {@link #PARCELABLE_WRITE_RETURN_VALUE} this object is closed afterwards. For a reliable end that is the way to
     * hand it over: {@link #close} tells the other end that all went well.
     */
    @Override
    public void writeToParcel(Parcel dest, int flags) {
        dest.writeBoolean(status != null);
        dest.writeFileDescriptor(this);
        if (status != null) dest.writeFileDescriptor(status.socket);
        if ((flags & PARCELABLE_WRITE_RETURN_VALUE) != 0) abandon();
    }

    @Override
    public int describeContents() {
        return CONTENTS_FILE_DESCRIPTOR;
    }

    @Override
    public String toString() {
        return "ParcelFileDescriptor(" + (isOpen() ? String.valueOf(ownership.descriptor.fd) : "closed") + ")";
    }

    boolean isOpen() {
        return ownership.open.get();
    }

    /** A second owner of the same number. */
    ParcelFileDescriptor share() {
        return new ParcelFileDescriptor(retain());
    }

    /** Keeps the number from being closed and reused until the caller drops it. */
    Descriptor retain() {
        try {
            if (!isOpen() || !ownership.descriptor.tryRetain()) throw closed();
            return ownership.descriptor;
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

    private static final class Ownership implements Runnable {
        final Descriptor descriptor;
        final AtomicBoolean open = new AtomicBoolean(true);
        final AtomicReference<@Nullable FileDescriptor> forStreams = new AtomicReference<>();

        Ownership(Descriptor descriptor) {
            this.descriptor = descriptor;
        }

        @Override
        public void run() {
            if (open.compareAndSet(true, false)) descriptor.drop();
            closeForStreams();
        }

        void closeForStreams() {
            FileDescriptor made = forStreams.get();
            if (made != null) JavaDescriptors.close(made);
        }
    }

    /** The other end of a reliable pipe was detached, so it will not say how it is closed. */
    public static final class FileDescriptorDetachedException extends IOException {
        private static final long serialVersionUID = 1;

        public FileDescriptorDetachedException() {
            super("The other end was detached");
        }
    }

    /** Reads from a descriptor, and closes it with itself. At the end of a reliable pipe it checks for an error. */
    public static final class AutoCloseInputStream extends InputStream {
        private final ParcelFileDescriptor file;
        private final DescriptorChannel channel;

        public AutoCloseInputStream(ParcelFileDescriptor file) {
            this.file = file;
            channel = new DescriptorChannel(file);
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            int count = channel.read(ByteBuffer.wrap(bytes, offset, length));
            if (count < 0) file.checkError();
            return count;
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
