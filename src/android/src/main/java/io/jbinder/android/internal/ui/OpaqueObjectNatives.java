package io.jbinder.android.internal.ui;

import io.jbinder.BadParcelableException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.android.internal.Binders;
import io.jbinder.android.internal.NativeObject;
import io.jbinder.android.internal.NativeParcel;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The natives of the classes that stand for something in Android's compositor or input system. Here they can be
 * received, asked what their parcel says, and sent on, but not made or used.
 */
final class OpaqueObjectNatives {
    private OpaqueObjectNatives() {}

    static final class SurfaceControl {
        private final int apiLevel;

        SurfaceControl(int apiLevel) {
            this.apiLevel = apiLevel;
        }

        OpaqueObject nativeReadFromParcel(NativeParcel parcel) {
            return OpaqueObject.read(parcel, "SurfaceControl", in -> {
                in.readStrongBinder();
                in.readStrongBinder();
                if (apiLevel == 30) in.readStrongBinder();
                in.readInt();
                if (apiLevel >= 34) in.readString();
                if (apiLevel > 30) skipWords(in, 4);
            });
        }

        static void nativeWriteToParcel(@Nullable OpaqueObject control, NativeParcel parcel) {
            if (control != null) control.writeTo(parcel);
        }

        static @Nullable OpaqueObject nativeCopyFromSurfaceControl(@Nullable OpaqueObject control) {
            return control == null ? null : control.copy();
        }

        /** Only compared, to tell whether two controls are of one layer. */
        long nativeGetHandle(OpaqueObject control) {
            if (apiLevel > 30) return nativeGetLayerId(control);
            return control.look(in -> {
                in.readStrongBinder();
                return System.identityHashCode(in.readStrongBinder());
            });
        }

        static int nativeGetLayerId(OpaqueObject control) {
            return control.look(in -> {
                in.readStrongBinder();
                in.readStrongBinder();
                return in.readInt();
            });
        }

        static void nativeRelease(long pointer) {
            NativeObject.free(pointer);
        }
    }

    static final class Surface {
        /** "bque": the producer that follows is a buffer queue. */
        private static final int BUFFER_QUEUE = 0x62717565;

        private final int apiLevel;

        Surface(int apiLevel) {
            this.apiLevel = apiLevel;
        }

        @Nullable
        OpaqueObject nativeReadFromParcel(long old, NativeParcel parcel) {
            boolean[] hasProducer = {false};
            OpaqueObject surface = OpaqueObject.read(parcel, "Surface", in -> {
                if (in.readInt() != BUFFER_QUEUE) throw new BadParcelableException("it is no buffer queue");
                hasProducer[0] = in.readStrongBinder() != null;
                if (apiLevel > 30) in.readStrongBinder();
            });
            NativeObject.free(old);
            if (hasProducer[0]) return surface;
            surface.release();
            return null;
        }

        void nativeWriteToParcel(@Nullable OpaqueObject surface, NativeParcel parcel) {
            if (surface != null) {
                surface.writeTo(parcel);
                return;
            }
            Parcel out = parcel.writable();
            out.writeInt(BUFFER_QUEUE);
            out.writeStrongBinder(null);
            if (apiLevel > 30) out.writeStrongBinder(null);
        }

        static boolean nativeIsValid(@Nullable OpaqueObject surface) {
            return surface != null;
        }

        static void nativeRelease(long pointer) {
            NativeObject.free(pointer);
        }
    }

    /** From Android 12. Java keeps the pointer of a channel that it has disposed of. */
    static final class InputChannel {
        private static final int BINDER_BYTES = 28;

        private record Parts(
                @Nullable String name, @Nullable IBinder token) {}

        private final Binders binders;

        InputChannel(Binders binders) {
            this.binders = binders;
        }

        static @Nullable OpaqueObject nativeReadFromParcel(NativeParcel parcel) {
            boolean present = parcel.read("InputChannel", Parcel::readBoolean);
            return present ? OpaqueObject.read(parcel, "InputChannel", InputChannel::parts) : null;
        }

        static void nativeWriteToParcel(NativeParcel parcel, long pointer) {
            OpaqueObject channel = open(pointer);
            parcel.writable().writeBoolean(channel != null);
            if (channel != null) channel.writeTo(parcel);
        }

        static OpaqueObject nativeDup(OpaqueObject channel) {
            return channel.copy();
        }

        static void nativeDispose(long pointer) {
            NativeObject.free(pointer);
        }

        static @Nullable String nativeGetName(long pointer) {
            OpaqueObject channel = open(pointer);
            return channel == null ? null : channel.look(InputChannel::parts).name();
        }

        @Nullable
        Object nativeGetToken(long pointer) {
            OpaqueObject channel = open(pointer);
            return channel == null
                    ? null
                    : binders.toAndroid(channel.look(InputChannel::parts).token());
        }

        private static @Nullable OpaqueObject open(long pointer) {
            return (OpaqueObject) NativeObject.find(pointer);
        }

        /** An update of Android 14 made it an AIDL parcelable, which starts with its size and not with the token. */
        private static Parts parts(Parcel in) {
            int start = in.dataPosition();
            if (in.hasBinders(start, Math.min(in.dataAvail(), BINDER_BYTES))) {
                IBinder token = in.readStrongBinder();
                Parts parts = new Parts(in.readString(), token);
                in.readFileDescriptor().close();
                return parts;
            }
            int size = in.readInt();
            String name = in.readString();
            ParcelFileDescriptor socket = in.readTypedObject(ParcelFileDescriptor.CREATOR);
            if (socket != null) socket.close();
            Parts parts = new Parts(name, in.readStrongBinder());
            skipWords(in, Math.floorDiv((long) start + size - in.dataPosition(), Integer.BYTES));
            return parts;
        }
    }

    /** Each {@code InputDevice} has one. */
    static final class KeyCharacterMap {
        private final IntSupplier wireLevel;

        KeyCharacterMap(IntSupplier wireLevel) {
            this.wireLevel = wireLevel;
        }

        OpaqueObject nativeReadFromParcel(NativeParcel parcel) {
            int apiLevel = wireLevel.getAsInt();
            return OpaqueObject.read(parcel, "KeyCharacterMap", in -> {
                in.readInt();
                if (apiLevel > 30 && !in.readBoolean()) return;
                boolean hasOverlays = apiLevel >= 32;
                if (hasOverlays) skipCString(in);
                skipWords(in, hasOverlays ? 2 : 1);
                for (int keys = in.readInt(); keys > 0; keys--) {
                    skipWords(in, 3);
                    while (in.readBoolean()) skipWords(in, 4);
                }
                int tables = apiLevel >= 34 ? 3 : hasOverlays ? 2 : 0;
                for (int i = 0; i < tables; i++) skipWords(in, 2L * in.readInt());
            });
        }

        static void nativeWriteToParcel(OpaqueObject map, NativeParcel parcel) {
            map.writeTo(parcel);
        }

        static void nativeDispose(long pointer) {
            NativeObject.free(pointer);
        }

        private static void skipCString(Parcel in) {
            int word;
            do word = in.readInt();
            while (word >>> 24 != 0);
        }
    }

    /** Its length, its number of descriptors, a header of 13 words, the allocator's own words, and the descriptors. */
    static final class HardwareBuffer {
        private static final int HEADER_WORDS = 13;
        private static final int HEADER_AT = 2;

        static OpaqueObject nReadHardwareBufferFromParcel(NativeParcel parcel) {
            return OpaqueObject.read(parcel, "HardwareBuffer", in -> {
                int words = Math.ceilDiv(in.readInt(), Integer.BYTES);
                int descriptors = in.readInt();
                if (words < HEADER_WORDS) throw new BadParcelableException("it has no header");
                skipWords(in, words);
                for (int i = 0; i < descriptors; i++) in.readFileDescriptor().close();
            });
        }

        static void nWriteHardwareBufferToParcel(OpaqueObject buffer, NativeParcel parcel) {
            buffer.writeTo(parcel);
        }

        static int nGetWidth(OpaqueObject buffer) {
            return buffer.word(HEADER_AT + 1);
        }

        static int nGetHeight(OpaqueObject buffer) {
            return buffer.word(HEADER_AT + 2);
        }

        static int nGetFormat(OpaqueObject buffer) {
            return buffer.word(HEADER_AT + 4);
        }

        static int nGetLayers(OpaqueObject buffer) {
            return buffer.word(HEADER_AT + 5);
        }

        static long nGetUsage(OpaqueObject buffer) {
            return join(buffer, 12, 6);
        }

        static long nGetId(OpaqueObject buffer) {
            return join(buffer, 7, 8);
        }

        private static long join(OpaqueObject buffer, int high, int low) {
            return (long) buffer.word(HEADER_AT + high) << 32 | Integer.toUnsignedLong(buffer.word(HEADER_AT + low));
        }
    }

    static final class ScreenCapture {
        static OpaqueObject nativeReadListenerFromParcel(NativeParcel parcel) {
            return OpaqueObject.read(parcel, "ScreenCaptureListener", Parcel::readStrongBinder);
        }

        static void nativeWriteListenerToParcel(OpaqueObject listener, NativeParcel parcel) {
            listener.writeTo(parcel);
        }
    }

    private static void skipWords(Parcel in, long count) {
        if (count < 0 || count > in.dataAvail() / Integer.BYTES) {
            throw new BadParcelableException("it claims " + count + " words, and " + in.dataAvail() + " bytes remain");
        }
        in.setDataPosition(in.dataPosition() + (int) count * Integer.BYTES);
    }
}
