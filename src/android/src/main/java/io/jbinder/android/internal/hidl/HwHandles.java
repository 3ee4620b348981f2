package io.jbinder.android.internal.hidl;

import io.jbinder.ParcelFileDescriptor;
import io.jbinder.android.internal.ArtCleaner;
import io.jbinder.android.internal.Descriptors;
import io.jbinder.android.internal.Reflection;
import io.jbinder.hidl.NativeHandle;
import java.io.FileDescriptor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Converts between Android's {@code NativeHandle} and ours. Closing it closes the duplicates that it made. */
final class HwHandles implements AutoCloseable {
    private final Reflection reflection;
    private final List<ParcelFileDescriptor> duplicates = new ArrayList<>();

    HwHandles(Reflection reflection) {
        this.reflection = reflection;
    }

    @Nullable
    NativeHandle fromAndroid(@Nullable Object handle) {
        if (handle == null) return null;
        int first = duplicates.size();
        try {
            for (FileDescriptor each : (FileDescriptor[])
                    reflection.get("android/os/NativeHandle.getFileDescriptors()[Ljava/io/FileDescriptor;", handle)) {
                duplicates.add(Descriptors.duplicate(each));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        int[] ints = (int[]) reflection.get("android/os/NativeHandle.getInts()[I", handle);
        return new NativeHandle(duplicates.subList(first, duplicates.size()), ints);
    }

    /** The numbers stay the parcel's. They are added to {@code borrowed}, to be made invalid when it closes them. */
    static Object borrow(Reflection reflection, NativeHandle handle, List<FileDescriptor> borrowed) {
        List<FileDescriptor> numbers = handle.getFileDescriptors().stream()
                .map(each -> Descriptors.of(each.getFd()))
                .toList();
        borrowed.addAll(numbers);
        return create(reflection, numbers, handle.getInts(), false);
    }

    /** Code written for Android does not close a handle that it has read, so its collection does. */
    static Object transfer(Reflection reflection, NativeHandle handle) {
        List<FileDescriptor> numbers =
                handle.getFileDescriptors().stream().map(Descriptors::adopt).toList();
        Object android = create(reflection, numbers, handle.getInts(), true);
        ArtCleaner.create(android, () -> {
            for (FileDescriptor each : numbers) {
                int number = Descriptors.getInt$(Descriptors.release$(each));
                if (number >= 0) ParcelFileDescriptor.adoptFd(number).close();
            }
        });
        return android;
    }

    private static Object create(Reflection reflection, List<FileDescriptor> numbers, int[] ints, boolean owns) {
        return reflection.get(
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
