package io.jbinder.android.internal.ui;

import io.jbinder.Parcel;
import io.jbinder.android.internal.NativeObject;
import io.jbinder.android.internal.NativeParcel;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An object of Android's C++, kept as it came in a parcel, with its binders and descriptors, so that it can be sent on. */
final class OpaqueObject extends NativeObject {
    private final Parcel content;

    private OpaqueObject(Parcel source, int start, int end) {
        content = Parcel.obtain(source.format());
        try {
            content.appendFrom(source, start, end - start);
        } catch (RuntimeException e) {
            content.close();
            throw e;
        }
    }

    /** Keeps whatever {@code skip} reads. */
    static OpaqueObject read(NativeParcel parcel, String type, Consumer<Parcel> skip) {
        return parcel.read(type, in -> {
            int start = in.dataPosition();
            skip.accept(in);
            return new OpaqueObject(in, start, in.dataPosition());
        });
    }

    synchronized OpaqueObject copy() {
        return new OpaqueObject(content, 0, content.dataSize());
    }

    synchronized void writeTo(NativeParcel parcel) {
        if (content.hasFileDescriptors()) parcel.requireDescriptorsAllowed();
        parcel.writable().appendFrom(content, 0, content.dataSize());
    }

    /** Reads from the start. */
    synchronized <T extends @Nullable Object> T look(Function<Parcel, T> read) {
        content.setDataPosition(0);
        return read.apply(content);
    }

    int word(int index) {
        return look(in -> {
            in.setDataPosition(index * Integer.BYTES);
            return in.readInt();
        });
    }

    @Override
    protected synchronized void release() {
        content.close();
    }
}
