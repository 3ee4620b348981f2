package io.jbinder.android.internal;

import io.jbinder.BadParcelableException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What stands behind an {@code android.os.Parcel}. Android pools those, so this holds core's only while in use. */
public final class NativeParcel {
    /** Set by the {@link ParcelTable}. */
    long pointer;

    boolean allowsDescriptors = true;

    private final Framework framework;
    private @Nullable Parcel parcel;
    /** Whether the parcel belongs to the transaction in hand, and core closes it. */
    private boolean borrowed;

    private boolean received;
    /** Closes the duplicates and copies that reading has made, by the position at which each ended. */
    private final Map<Integer, Runnable> closers = new HashMap<>();

    NativeParcel(Framework framework) {
        this.framework = framework;
    }

    NativeParcel(Framework framework, Parcel parcel, boolean received) {
        this.framework = framework;
        this.parcel = parcel;
        this.borrowed = true;
        this.received = received;
    }

    public Parcel parcel() {
        Parcel current = parcel;
        return current != null ? current : open();
    }

    /** Called ahead of the first write, since a branch that is taken once for each parcel would slow every loop. */
    Parcel open() {
        if (parcel == null) parcel = framework.link().obtainParcel();
        return parcel;
    }

    /** A socket's parcels differ from the driver's. Android asks for this before the first write. */
    void markFor(IBinder target) {
        if (parcel != null && (borrowed || received || parcel.dataSize() > 0)) return;
        if (parcel != null) parcel.close();
        parcel = Parcel.obtain(target);
    }

    /** Android lets a received parcel be changed, by copying it first. */
    public Parcel writable() {
        return received ? copyToWrite() : parcel();
    }

    private Parcel copyToWrite() {
        Parcel current = parcel();
        Parcel copy = Parcel.obtain(current.format());
        copy.appendFrom(current, 0, current.dataSize());
        copy.setDataPosition(current.dataPosition());
        if (!borrowed) current.close();
        parcel = copy;
        borrowed = false;
        received = false;
        return copy;
    }

    /** Reads an object that Android reads in C++. Anything wrong with it is Android's BadParcelableException. */
    public <T> T read(String type, Function<Parcel, T> reader) {
        try {
            return reader.apply(parcel());
        } catch (BadParcelableException e) {
            throw framework.errors.raise(
                    new BadParcelableException("Cannot read a " + type + ": " + e.getMessage(), e));
        }
    }

    /** Bytes with no length in front. */
    public byte[] readRaw(int length) {
        Parcel in = parcel();
        int padded = (length + 3) & ~3;
        if (padded < 0 || padded > in.dataAvail()) {
            throw new BadParcelableException(length + " bytes are wanted, and " + in.dataAvail() + " remain");
        }
        byte[] bytes = plainBytes(in.dataPosition(), padded);
        if (bytes == null) throw new BadParcelableException("A binder or descriptor is among plain bytes");
        in.setDataPosition(in.dataPosition() + padded);
        return Arrays.copyOf(bytes, length);
    }

    public void writeRaw(byte[] bytes) {
        try (Parcel array = Parcel.obtain(parcel().format())) {
            array.writeByteArray(bytes);
            writable().appendFrom(array, Integer.BYTES, array.dataSize() - Integer.BYTES);
        }
    }

    /** Null if the range holds a binder or descriptor, whose bytes core does not show. */
    byte @Nullable [] plainBytes(int offset, int length) {
        Parcel source = parcel();
        if (source.hasBinders(offset, length) || source.hasFileDescriptors(offset, length)) return null;
        try (Parcel copy = Parcel.obtain(source.format())) {
            copy.appendFrom(source, offset, length);
            return copy.marshall();
        }
    }

    public boolean allowsDescriptors() {
        return allowsDescriptors;
    }

    public void requireDescriptorsAllowed() {
        if (!allowsDescriptors) throw new RuntimeException("Not allowed to write file descriptors here");
    }

    void opened(int position, Runnable closer) {
        closers.put(position, closer);
    }

    void closeReadDescriptors() {
        closers.values().forEach(Runnable::run);
        closers.clear();
    }

    /** A bundle or a holder keeps its part of {@code source} unread, in a parcel of its own. */
    void noteCopyOf(NativeParcel source, int end) {
        if (!borrowed && source != this) source.opened(end, parcel()::close);
    }

    /** The parcel that a reply is about to be received in. */
    Parcel forReply() {
        // The reply to the call in hand must stay the parcel that core will send.
        received |= !borrowed;
        closers.clear();
        return parcel();
    }

    void free() {
        if (parcel != null && !borrowed) parcel.close();
        parcel = null;
        closers.clear();
        borrowed = false;
        received = false;
        allowsDescriptors = true;
    }
}
