package io.jbinder.android.internal.hidl;

import io.jbinder.ParcelFileDescriptor;
import io.jbinder.android.internal.ArtCleaner;
import io.jbinder.android.internal.Descriptors;
import io.jbinder.android.internal.Mirror;
import io.jbinder.hidl.NativeHandle;
import java.io.FileDescriptor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Converts between Android's {@code NativeHandle} and ours. Closing it closes the duplicates that it made. */
final class HwHandles implements AutoCloseable {
    private final Mirror mirror;
    private final List<ParcelFileDescriptor> duplicates = new ArrayList<>();

    HwHandles(Mirror mirror) {
        this.mirror = mirror;
    }

    @Nullable
    NativeHandle fromAndroid(@Nullable Object handle) {
        if (handle == null) return null;
        int first = duplicates.size();
        try {
            for (FileDescriptor each : (FileDescriptor[])
                    mirror.get("android/os/NativeHandle.getFileDescriptors()[Ljava/io/FileDescriptor;", handle)) {
                duplicates.add(Descriptors.duplicate(each));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        int[] ints = (int[]) mirror.get("android/os/NativeHandle.getInts()[I", handle);
        return new NativeHandle(duplicates.subList(first, duplicates.size()), ints);
    }

    /** The numbers stay the parcel's. They are added to {@code lent}, to be made invalid when it closes them. */
    static Object lend(Mirror mirror, NativeHandle handle, List<FileDescriptor> lent) {
        List<FileDescriptor> numbers = handle.getFileDescriptors().stream()
                .map(each -> Descriptors.of(each.getFd()))
                .toList();
        lent.addAll(numbers);
        return create(mirror, numbers, handle.getInts(), false);
    }

    /** Code written for Android does not close a handle that it has read, so its collection does. */
    static Object give(Mirror mirror, NativeHandle handle) {
        List<FileDescriptor> numbers =
                handle.getFileDescriptors().stream().map(Descriptors::adopt).toList();
        Object android = create(mirror, numbers, handle.getInts(), true);
        ArtCleaner.create(android, () -> {
            for (FileDescriptor each : numbers) {
                int number = Descriptors.getInt$(Descriptors.release$(each));
                if (number >= 0) ParcelFileDescriptor.adoptFd(number).close();
            }
        });
        return android;
    }

    private static Object create(Mirror mirror, List<FileDescriptor> numbers, int[] ints, boolean owns) {
        return mirror.get(
                "android/os/NativeHandle.new([Ljava/io/FileDescriptor;[IZ)V",
                numbers.toArray(FileDescriptor[]::new),
                ints,
                owns);
    }

    @Override
    public void close() {
        duplicates.forEach(ParcelFileDescriptor::close);
    }
}
