package io.jbinder.adb.agent;

import android.os.IBinder;
import android.os.Parcel;
import android.os.ParcelFileDescriptor;
import io.jbinder.BinderStatusException;
import io.jbinder.adb.protocol.CallFailure;
import io.jbinder.adb.protocol.Frame;
import io.jbinder.adb.protocol.Slot;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Takes a parcel apart into bytes and objects, and puts one together. Java cannot see a parcel's object table, so this
 * rests on two rules: {@code marshall} refuses a parcel with objects, and {@code appendFrom} carries an object only if
 * the range covers all of it. The second is undocumented, which is why there is a {@link SelfTest}.
 */
final class Parcels {
    static final int BLOCK = 4096;
    static final int TYPE_BINDER = 0x73622a85;
    static final int TYPE_HANDLE = 0x73682a85;
    static final int TYPE_FD = 0x66642a85;

    /** Too short for an object. */
    private static final int PIECE = Slot.SIZE - 4;

    private Parcels() {}

    /** If this throws, the frame may have some of the objects. */
    static void split(Parcel parcel, Frame into) throws CallFailure {
        byte[] plain = marshall(parcel);
        if (plain != null) {
            into.data = plain;
            return;
        }
        byte[] bytes = new byte[parcel.dataSize()];
        into.data = bytes;
        copy(parcel, bytes, 0, bytes.length, BLOCK);
        ByteBuffer words = words(bytes);
        int at = 0;
        while (at <= bytes.length - Slot.SIZE) {
            int type = words.getInt(at);
            boolean mayBeObject = type == TYPE_BINDER || type == TYPE_HANDLE || type == TYPE_FD;
            if (mayBeObject && marshall(parcel, at, Slot.SIZE) == null) {
                into.slots.add(new Slot(at, read(parcel, at, type)));
                Arrays.fill(bytes, at, at + Slot.SIZE, (byte) 0);
                at += Slot.SIZE;
            } else {
                at += 4;
            }
        }
    }

    static ByteBuffer words(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.nativeOrder());
    }

    private static void copy(Parcel parcel, byte[] into, int start, int end, int step) {
        for (int at = start; at < end; at += step) {
            int length = Math.min(step, end - at);
            byte[] bytes = marshall(parcel, at, length);
            if (bytes != null) System.arraycopy(bytes, 0, into, at, length);
            else if (step != PIECE) copy(parcel, into, at, at + length, PIECE);
            else throw new IllegalStateException("a part of an object cannot be copied");
        }
    }

    private static Object read(Parcel parcel, int at, int type) throws CallFailure {
        parcel.setDataPosition(at);
        if (type == TYPE_FD) {
            ParcelFileDescriptor file = parcel.readFileDescriptor();
            if (file != null) return new PhonePort(file);
        } else {
            IBinder binder = parcel.readStrongBinder();
            if (binder != null) return binder;
        }
        throw new CallFailure(
                BinderStatusException.BAD_VALUE, "The agent cannot read the object at position " + at + " of a parcel");
    }

    /** Null if the range holds an object. */
    private static byte @Nullable [] marshall(Parcel parcel, int at, int length) {
        Parcel scratch = Parcel.obtain();
        try {
            scratch.appendFrom(parcel, at, length);
            return marshall(scratch);
        } finally {
            scratch.recycle();
        }
    }

    private static byte @Nullable [] marshall(Parcel parcel) {
        try {
            return parcel.marshall();
        } catch (RuntimeException hasObjects) {
            return null;
        }
    }

    /** The parcel takes its own hold on each object. */
    static void join(Frame frame, Parcel into) {
        if (frame.data.length > 0) into.unmarshall(frame.data, 0, frame.data.length);
        for (Slot slot : frame.slots) {
            if (slot.offset == Slot.EXTENSION) continue;
            into.setDataPosition(slot.offset);
            if (slot.value instanceof PhonePort) into.writeFileDescriptor(((PhonePort) slot.value).fd);
            else into.writeStrongBinder((IBinder) slot.value);
        }
    }
}
