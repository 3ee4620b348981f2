package io.jbinder;

import io.jbinder.sys.Errno;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Mutex;
import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Reference;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Memory that several processes map at once, in the wire form of {@code android.os.SharedMemory}. A region made here
 * is a memfd whose size is sealed; a received one may also be ashmem.
 *
 * <p>Sender and receiver each close their own object. A mapping lives as long as its arena, even past that.
 */
public final class SharedMemory implements Parcelable, Closeable {
    public static final int PROT_READ = Libc.PROT_READ;
    public static final int PROT_WRITE = Libc.PROT_WRITE;

    public static final Creator<SharedMemory> CREATOR = new Creator<>() {
        @Override
        public SharedMemory createFromParcel(Parcel in) {
            try (ParcelFileDescriptor descriptor = in.readFileDescriptor()) {
                SharedMemory memory = fromFileDescriptor(descriptor);
                in.opened(memory::close);
                return memory;
            } catch (IOException e) {
                throw new BadParcelableException(String.valueOf(e.getMessage()));
            }
        }

        @Override
        public SharedMemory[] newArray(int size) {
            return new SharedMemory[size];
        }
    };

    private static final int ASHMEM_GET_SIZE = 0x7704;
    private static final int ASHMEM_SET_PROT_MASK = 0x40087705;

    private final ParcelFileDescriptor descriptor;
    private final int size;
    private final Mutex lock = new Mutex();
    private final boolean ashmem;

    private SharedMemory(ParcelFileDescriptor descriptor, int size, boolean ashmem) {
        this.descriptor = descriptor;
        this.size = size;
        this.ashmem = ashmem;
    }

    /**
     * Creates a region of zeros.
     *
     * @param name shown in {@code /proc}; it need not be unique
     */
    public static SharedMemory create(@Nullable String name, int size) throws IOException {
        if (size <= 0) throw new IllegalArgumentException("Shared memory needs a positive size, not " + size);
        int fd = (int) Errno.check(Libc.memfdCreate(name == null ? "jbinder" : name), "Cannot create shared memory");
        ParcelFileDescriptor descriptor = ParcelFileDescriptor.adoptFd(fd);
        try {
            Errno.check(Libc.ftruncate(fd, size), "Cannot give shared memory " + size + " bytes");
            Errno.check(
                    Libc.fcntl(fd, Libc.F_ADD_SEALS, Libc.F_SEAL_SHRINK | Libc.F_SEAL_GROW),
                    "Cannot seal shared memory");
            return new SharedMemory(descriptor, size, false);
        } catch (IOException e) {
            descriptor.close();
            throw e;
        }
    }

    /**
     * Takes over a descriptor of shared memory, which is detached if that succeeds. An unsealed memfd is sealed against
     * shrinking. Where that is impossible and a peer shrinks the file, an access throws {@link InternalError}.
     */
    public static SharedMemory fromFileDescriptor(ParcelFileDescriptor descriptor) throws IOException {
        int fd = descriptor.getFd();
        Libc.fcntl(fd, Libc.F_ADD_SEALS, Libc.F_SEAL_SHRINK);
        long fileSize = Libc.fileSize(fd);
        long size = fileSize >= 0 ? fileSize : Libc.ioctl(fd, ASHMEM_GET_SIZE, 0);
        if (size <= 0 || size > Integer.MAX_VALUE) {
            throw new IOException("The descriptor is not shared memory of 1 byte to 2 GiB");
        }
        return new SharedMemory(ParcelFileDescriptor.adoptFd(descriptor.detachFd()), (int) size, fileSize < 0);
    }

    public int getSize() {
        return size;
    }

    /**
     * Limits future mappings, in every process; existing ones keep their access. Access can only be taken away.
     *
     * @param prot {@link #PROT_READ}, with or without {@link #PROT_WRITE}
     * @return whether the region now has that protection
     */
    public boolean setProtect(int prot) {
        try (var _ = lock.lockWithStackCheck()) {
            checkProtection(prot);
            int fd = descriptor.getFd();
            if (ashmem) return Libc.ioctl(fd, ASHMEM_SET_PROT_MASK, prot) >= 0;
            int seals = Libc.fcntl(fd, Libc.F_GET_SEALS, 0);
            boolean writable = seals < 0 || (seals & Libc.F_SEAL_FUTURE_WRITE) == 0;
            if ((prot & PROT_WRITE) != 0) return writable;
            return !writable || Libc.fcntl(fd, Libc.F_ADD_SEALS, Libc.F_SEAL_FUTURE_WRITE) >= 0;
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    /** Maps the whole region until {@code arena} is closed. */
    public MemorySegment mapReadOnly(Arena arena) throws IOException {
        return map(PROT_READ, 0, size, arena);
    }

    /** Maps the whole region until {@code arena} is closed. */
    public MemorySegment mapReadWrite(Arena arena) throws IOException {
        return map(PROT_READ | PROT_WRITE, 0, size, arena);
    }

    /** Maps a part, which may start at any offset, until {@code arena} is closed. */
    public MemorySegment map(int prot, int offset, int length, Arena arena) throws IOException {
        try (var _ = lock.lockWithStackCheck()) {
            checkProtection(prot);
            Objects.checkFromIndexSize(offset, length, size);
            if (length == 0) throw new IllegalArgumentException("Cannot map 0 bytes");
            int lead = offset % Libc.getpagesize();
            long bytes = (long) lead + length;
            long address = Libc.mmap(0, bytes, prot, Libc.MAP_SHARED, descriptor.getFd(), offset - lead);
            if (address == -Errno.EPERM) throw new IOException("Cannot map shared memory for writing: it is read-only");
            Errno.check(address, "Cannot map shared memory");
            MemorySegment pages;
            try {
                pages = MemorySegment.ofAddress(address).reinterpret(bytes, arena, _ -> Libc.munmap(address, bytes));
            } catch (RuntimeException unusableArena) {
                Libc.munmap(address, bytes);
                throw unusableArena;
            }
            return (prot & PROT_WRITE) == 0 ? pages.asSlice(lead).asReadOnly() : pages.asSlice(lead);
        } finally {
            // Or the descriptor could be collected and closed meanwhile.
            Reference.reachabilityFence(this);
        }
    }

    /** A duplicate of the region's descriptor, for the caller to close. */
    public ParcelFileDescriptor getFdDup() throws IOException {
        return descriptor.dup();
    }

    @Override
    public int describeContents() {
        return CONTENTS_FILE_DESCRIPTOR;
    }

    @Override
    public void writeToParcel(Parcel out, int flags) {
        out.writeFileDescriptor(descriptor);
    }

    @Override
    public void close() {
        try (var _ = lock.lockWithStackCheck()) {
            descriptor.close();
        }
    }

    @Override
    public String toString() {
        return "SharedMemory[" + size + " bytes]";
    }

    private static void checkProtection(int prot) {
        if ((prot & ~PROT_WRITE) != PROT_READ) {
            throw new IllegalArgumentException("Protection must be PROT_READ or PROT_READ | PROT_WRITE, not " + prot);
        }
    }
}
