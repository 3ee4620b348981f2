package io.jbinder.android.internal;

import io.jbinder.ParcelFileDescriptor;
import io.jbinder.SharedMemory;
import java.io.FileDescriptor;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The natives of {@code android.os.SharedMemory}, on core's. */
final class SharedMemoryNatives {
    private static final int EPERM = 1;
    private static final int ENOMEM = 12;
    private static final int EINVAL = 22;

    private final Reflection reflection;

    SharedMemoryNatives(Reflection reflection) {
        this.reflection = reflection;
    }

    FileDescriptor nCreate(@Nullable String name, int size) {
        try (SharedMemory memory = SharedMemory.create(name, size)) {
            return Descriptors.adopt(memory.getFdDup());
        } catch (IOException e) {
            throw OsNatives.errnoException(reflection, String.valueOf(e.getMessage()), ENOMEM);
        }
    }

    static int nGetSize(FileDescriptor descriptor) {
        try (SharedMemory memory = open(descriptor)) {
            return memory.getSize();
        } catch (IOException notSharedMemory) {
            return -1;
        }
    }

    static int nSetProt(FileDescriptor descriptor, int prot) {
        try (SharedMemory memory = open(descriptor)) {
            return memory.setProtect(readOrWrite(prot)) ? 0 : EINVAL;
        } catch (IOException notSharedMemory) {
            return EINVAL;
        }
    }

    ByteBuffer map(Object android, int prot, int offset, int length) {
        reflection.call("android/os/SharedMemory.checkOpen()V", android);
        Object descriptor = reflection.get("android/os/SharedMemory.mFileDescriptor:Ljava/io/FileDescriptor;", android);
        try (SharedMemory memory = open((FileDescriptor) descriptor)) {
            return memory.map(readOrWrite(prot), offset, length, Arena.ofAuto()).asByteBuffer();
        } catch (IndexOutOfBoundsException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        } catch (IOException e) {
            throw OsNatives.errnoException(reflection, String.valueOf(e.getMessage()), EPERM);
        }
    }

    /** The mapping goes with the buffer, when that is collected. */
    static void unmap(ByteBuffer buffer) {}

    private static int readOrWrite(int prot) {
        return SharedMemory.PROT_READ | (prot & SharedMemory.PROT_WRITE);
    }

    private static SharedMemory open(FileDescriptor descriptor) throws IOException {
        try (ParcelFileDescriptor copy = Descriptors.duplicate(descriptor)) {
            return SharedMemory.fromFileDescriptor(copy);
        }
    }
}
