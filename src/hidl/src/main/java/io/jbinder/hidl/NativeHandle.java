package io.jbinder.hidl;

import io.jbinder.ParcelFileDescriptor;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * HIDL's {@code handle}: file descriptors and integers. Closing it closes the descriptors. One that was read from a
 * parcel is closed with that parcel, so {@link #dup} it to keep it.
 */
public final class NativeHandle implements Closeable {
    /** The most descriptors, and the most integers. */
    static final int MOST = 1024;

    private final List<ParcelFileDescriptor> descriptors;
    private final int[] ints;

    /** A handle of one descriptor. */
    public NativeHandle(ParcelFileDescriptor descriptor) {
        this(List.of(descriptor), new int[0]);
    }

    /** A handle of up to 1024 descriptors and up to 1024 integers. */
    public NativeHandle(List<ParcelFileDescriptor> descriptors, int[] ints) {
        if (descriptors.size() > MOST || ints.length > MOST) {
            throw new IllegalArgumentException("A handle holds at most " + MOST
                    + " descriptors and as many integers, not " + descriptors.size() + " and " + ints.length);
        }
        this.descriptors = List.copyOf(descriptors);
        this.ints = ints.clone();
    }

    /** The descriptors, which stay this handle's. */
    public List<ParcelFileDescriptor> getFileDescriptors() {
        return descriptors;
    }

    /**
     * The only descriptor, which stays this handle's.
     *
     * @throws IllegalStateException if there is not just one
     */
    public ParcelFileDescriptor getFileDescriptor() {
        if (descriptors.size() == 1) return descriptors.getFirst();
        throw new IllegalStateException("This handle has " + descriptors.size() + " descriptors, not one");
    }

    public int[] getInts() {
        return ints.clone();
    }

    /** A second handle for the same open files, which the caller closes. */
    public NativeHandle dup() throws IOException {
        List<ParcelFileDescriptor> copies = new ArrayList<>();
        try {
            for (ParcelFileDescriptor descriptor : descriptors) copies.add(descriptor.dup());
            return new NativeHandle(copies, ints);
        } catch (IOException | RuntimeException | Error failure) {
            copies.forEach(ParcelFileDescriptor::close);
            throw failure;
        }
    }

    @Override
    public void close() {
        descriptors.forEach(ParcelFileDescriptor::close);
    }
}
