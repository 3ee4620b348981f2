package io.jbinder.hidl;

import io.jbinder.BadParcelableException;
import io.jbinder.RemoteException;
import io.jbinder.driver.BufferObject;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads a parcel in arbitrary ways. The input may set everything that a peer can, and more, since no order is enforced.
 * Only the address and length of a listed buffer are true, as the driver makes them. No descriptor is ever sent, so a
 * handle that has one was forged.
 */
public final class HwParcelFuzzer {
    private final ByteBuffer input;
    private final List<HwBlob> blobs = new ArrayList<>();

    private HwParcelFuzzer(byte[] bytes) {
        input = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    public static void fuzzerTestOneInput(byte[] bytes) {
        HwParcelFuzzer fuzzer = new HwParcelFuzzer(bytes);
        try (HwParcel parcel = new HwParcel()) {
            BufferWriter writer = new BufferWriter(parcel.payload);
            for (int items = fuzzer.small() % 24; items > 0; items--) fuzzer.write(parcel, writer);
            parcel.rewind();
            while (fuzzer.input.hasRemaining()) {
                try {
                    fuzzer.read(parcel);
                } catch (BadParcelableException | SecurityException | RemoteException refused) {
                    // A handler may catch it and read on.
                }
            }
        }
    }

    private int small() {
        return input.hasRemaining() ? Byte.toUnsignedInt(input.get()) : 0;
    }

    /** Mostly small, as sizes, counts and offsets that fit are. */
    private int word() {
        int first = small();
        return first < 250 || input.remaining() < Integer.BYTES ? first : input.getInt();
    }

    private void write(HwParcel parcel, BufferWriter writer) {
        switch (small() % 5) {
            case 0 -> parcel.writeInt32(word());
            case 1 -> parcel.writeInt64(word());
            case 2 -> {
                HwBlob blob = new HwBlob(small());
                for (int at = 0; at + Integer.BYTES <= blob.size(); at += Integer.BYTES) blob.putInt32(at, word());
                writer.write(parcel.payload, blob.content(), blob.size(), small() - 1, small());
            }
            case 3 -> BufferObject.put(parcel.payload.put(BufferObject.SIZE), word(), word(), small() - 1, small());
            default -> {
                int position = parcel.payload.position();
                boolean listed = small() % 2 == 0;
                long at = parcel.payload.put(BufferObject.FD_ARRAY_SIZE);
                BufferObject.putFdArray(at, listed ? 0 : word(), small(), small());
                if (listed) writer.list(parcel.payload, position, BufferObject.FD_ARRAY_SIZE);
            }
        }
    }

    private void read(HwParcel parcel) throws RemoteException {
        int choice = small() % 18;
        switch (choice) {
            case 0 -> parcel.readInt32();
            case 1 -> parcel.readString();
            case 2 -> parcel.readStringVector();
            case 3 -> parcel.readInt64Vector();
            case 4 -> parcel.readBoolVector();
            case 5 -> check(parcel.readNativeHandle());
            case 6 -> check(parcel.readHidlMemory().getHandle());
            case 7 -> {
                if (parcel.readStrongBinder() != null) throw new AssertionError("A binder was forged");
            }
            case 8 -> parcel.enforceInterface("a");
            case 9 -> parcel.verifySuccess();
            case 10 -> blobs.add(parcel.readBuffer(word()));
            default -> {
                if (!blobs.isEmpty()) readEmbedded(choice, parcel, blobs.get(small() % blobs.size()), word());
            }
        }
    }

    private void readEmbedded(int choice, HwParcel parcel, HwBlob parent, long offset) {
        switch (choice) {
            case 11 -> parent.getString(offset);
            case 12 -> parent.getInt64(offset);
            case 13 -> parcel.readEmbeddedString(parent, offset);
            case 14 -> blobs.add(parcel.readEmbeddedVector(parent, offset, small() + 1));
            case 15 -> blobs.add(parcel.readEmbeddedBuffer(word(), parent.handle(), offset, small() % 2 == 0));
            case 16 -> check(parcel.readEmbeddedNativeHandle(parent.handle(), offset));
            default -> check(parcel.readEmbeddedHidlMemory(parent, offset).getHandle());
        }
    }

    private static void check(NativeHandle handle) {
        if (handle != null && !handle.getFileDescriptors().isEmpty())
            throw new AssertionError("A descriptor was forged");
    }
}
