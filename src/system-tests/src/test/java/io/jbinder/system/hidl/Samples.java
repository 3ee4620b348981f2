package io.jbinder.system.hidl;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RemoteException;
import io.jbinder.SharedMemory;
import io.jbinder.hidl.HidlMemory;
import io.jbinder.hidl.HwBinder;
import io.jbinder.hidl.HwBlob;
import io.jbinder.hidl.HwParcel;
import io.jbinder.hidl.NativeHandle;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** Our side of the interface that {@code src/test/gbinder/peer.c} describes. */
final class Samples extends HwBinder {
    static final String INTERFACE = "jbinder.test@1.0::ISamples";

    /** In the order of their codes, with what a receiver must make of each. */
    enum Kind {
        SCALARS("true -2 -3 -4 -1099511627776 1.5 -2.25"),
        STRINGS("'héllo 😀' '' [][a, , ccc]"),
        VECTORS("[][1, -2, 3] 99"),
        ROWS("{-1 1099511627776 'first' [1, -2, 3]}{2 -5 '' [] x yz}"),
        HANDLE("null one two [7, -8]"),
        MEMORY("ashmem 4096 one two [7, -8]"),
        BINDER(INTERFACE + " after"),
        ONE_WAY(STRINGS.text);

        final String text;

        Kind(String text) {
            this.text = text;
        }

        int code() {
            return List.of(values()).indexOf(this) + 1;
        }
    }

    private static final int ROW = 64;

    final BlockingQueue<String> oneWayCalls = new LinkedBlockingQueue<>();

    Samples() {
        super(INTERFACE);
    }

    @Override
    protected void onTransact(int code, HwParcel request, HwParcel reply, int flags) {
        if (code < 1 || code > Kind.values().length) return;
        request.enforceInterface(INTERFACE);
        Kind kind = Kind.values()[code - 1];
        String text = describe(kind, request);
        if ((flags & FLAG_ONEWAY) != 0) oneWayCalls.add(text);
        reply.writeStatus(HwParcel.STATUS_SUCCESS);
        reply.writeString(text);
        write(kind, reply);
    }

    void write(Kind kind, HwParcel out) {
        switch (kind) {
            case SCALARS -> {
                out.writeBool(true);
                out.writeInt8((byte) -2);
                out.writeInt16((short) -3);
                out.writeInt32(-4);
                out.writeInt64(-(1L << 40));
                out.writeFloat(1.5f);
                out.writeDouble(-2.25);
            }
            case STRINGS, ONE_WAY -> {
                out.writeString("héllo 😀");
                out.writeString("");
                out.writeStringVector(List.of());
                out.writeStringVector(List.of("a", "", "ccc"));
            }
            case VECTORS -> {
                out.writeInt32Vector(new int[0]);
                out.writeInt32Vector(new int[] {1, -2, 3});
                out.writeInt32(99);
            }
            case ROWS -> {
                HwBlob rows = new HwBlob(2 * ROW);
                // Backwards, since the order of putting must not matter.
                putRow(rows, ROW, 2, -5, "", new int[0], "x", "yz");
                putRow(rows, 0, -1, 1L << 40, "first", new int[] {1, -2, 3});
                out.writeVector(2, rows);
            }
            case HANDLE, MEMORY -> {
                try (NativeHandle handle = handle()) {
                    if (kind == Kind.MEMORY) {
                        out.writeHidlMemory(new HidlMemory("ashmem", 4096, handle));
                    } else {
                        out.writeNativeHandle(null);
                        out.writeNativeHandle(handle);
                    }
                }
            }
            case BINDER -> {
                out.writeStrongBinder(this);
                out.writeString("after");
            }
        }
    }

    private static void putRow(HwBlob rows, int at, int tag, long id, String name, int[] values, String... notes) {
        rows.putInt8(at, (byte) tag);
        rows.putInt64(at + 8, id);
        rows.putString(at + 16, name);
        HwBlob numbers = new HwBlob(4 * values.length);
        numbers.putInt32Array(0, values);
        rows.putVector(at + 32, values.length, numbers);
        HwBlob texts = new HwBlob(16 * notes.length);
        for (int i = 0; i < notes.length; i++) texts.putString(16L * i, notes[i]);
        rows.putVector(at + 48, notes.length, texts);
    }

    static NativeHandle handle() {
        return new NativeHandle(List.of(fileWith("one"), fileWith("two")), new int[] {7, -8});
    }

    private static ParcelFileDescriptor fileWith(String text) {
        try (SharedMemory memory = SharedMemory.create("sample", text.length());
                SeekableByteChannel out = memory.getFdDup().channel()) {
            out.write(ByteBuffer.wrap(text.getBytes(UTF_8)));
            return memory.getFdDup();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    static String describe(Kind kind, HwParcel in) {
        try {
            return switch (kind) {
                case SCALARS ->
                    in.readBool() + " " + in.readInt8() + " " + in.readInt16() + " " + in.readInt32() + " "
                            + in.readInt64() + " " + in.readFloat() + " " + in.readDouble();
                case STRINGS, ONE_WAY ->
                    "'" + in.readString() + "' '" + in.readString() + "' " + in.readStringVector()
                            + in.readStringVector();
                case VECTORS ->
                    Arrays.toString(in.readInt32Vector()) + Arrays.toString(in.readInt32Vector()) + " "
                            + in.readInt32();
                case ROWS -> describeRows(in);
                case HANDLE -> (in.readNativeHandle() == null ? "null " : "some ") + describe(in.readNativeHandle());
                case MEMORY -> {
                    HidlMemory memory = in.readHidlMemory();
                    yield memory.getName() + " " + memory.getSize() + " " + describe(memory.getHandle());
                }
                case BINDER -> in.readStrongBinder().interfaceDescriptor() + " " + in.readString();
            };
        } catch (IOException | RemoteException failure) {
            throw new IllegalStateException(failure);
        }
    }

    private static String describeRows(HwParcel in) {
        StringBuilder text = new StringBuilder();
        HwBlob rows = in.readVector(ROW);
        for (int at = 0; at < rows.size(); at += ROW) {
            text.append("{" + rows.getInt8(at) + " " + rows.getInt64(at + 8));
            text.append(" '" + in.readEmbeddedString(rows, at + 16) + "' ");
            HwBlob numbers = in.readEmbeddedVector(rows, at + 32, 4);
            int[] values = new int[numbers.size() / 4];
            numbers.copyToInt32Array(0, values, values.length);
            text.append(Arrays.toString(values));
            HwBlob notes = in.readEmbeddedVector(rows, at + 48, 16);
            for (int i = 0; i < notes.size(); i += 16) text.append(" " + in.readEmbeddedString(notes, i));
            text.append("}");
        }
        return text.toString();
    }

    private static String describe(NativeHandle handle) throws IOException {
        StringBuilder text = new StringBuilder();
        for (ParcelFileDescriptor file : handle.getFileDescriptors()) {
            ByteBuffer content = ByteBuffer.allocate(16);
            // Not closed here, since the parcel must do that.
            file.channel().position(0).read(content);
            text.append(UTF_8.decode(content.flip())).append(' ');
        }
        return text + Arrays.toString(handle.getInts());
    }
}
