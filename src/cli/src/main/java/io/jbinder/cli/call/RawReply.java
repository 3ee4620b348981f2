package io.jbinder.cli.call;

import io.jbinder.BadParcelableException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.cli.output.HexDump;
import io.jbinder.cli.output.Json;
import io.jbinder.invoke.Outcome;
import io.jbinder.invoke.Thrown;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A reply of unknown layout. The bytes of its binders and descriptors are numbers private to this process, which a
 * parcel does not give out: they are left zero, and the objects are listed by offset instead.
 */
final class RawReply {
    private static final int FLAT_OBJECT_SIZE = 24;
    private static final int SOCKET_BINDER_SIZE = 12;
    private static final int SOCKET_DESCRIPTOR_SIZE = 8;

    private final byte[] data;
    private final BitSet hidden = new BitSet();
    private final SortedMap<Integer, Map<String, @Nullable Object>> objects = new TreeMap<>();
    final List<IBinder> binders = new ArrayList<>();
    final @Nullable Thrown exception;

    RawReply(Parcel reply) {
        data = new byte[reply.dataSize()];
        ByteBuffer words = ByteBuffer.wrap(data).order(ByteOrder.nativeOrder());
        for (int at = 0; at + Integer.BYTES <= data.length; ) {
            reply.setDataPosition(at);
            try {
                words.putInt(at, reply.readInt());
                at += Integer.BYTES;
            } catch (BadParcelableException e) {
                boolean isFile =
                        reply.hasFileDescriptors(at, reply.isForRpc() ? SOCKET_DESCRIPTOR_SIZE : FLAT_OBJECT_SIZE);
                int size = !reply.isForRpc() ? FLAT_OBJECT_SIZE : isFile ? SOCKET_DESCRIPTOR_SIZE : SOCKET_BINDER_SIZE;
                reply.setDataPosition(at);
                objects.put(at, isFile ? Outcome.describe(reply.readFileDescriptor()) : binder(reply));
                hidden.set(at, at + size);
                at += size;
            }
        }
        exception = Thrown.guess(reply);
    }

    private Map<String, @Nullable Object> binder(Parcel reply) {
        try {
            IBinder binder = reply.readStrongBinder();
            if (binder == null) return Json.object("binder", null);
            binders.add(binder);
            return Outcome.describe(binder);
        } catch (BadParcelableException e) {
            return Json.object("binder", null); // Its stability word is wrong.
        }
    }

    Map<String, @Nullable Object> json() {
        var listed = objects.entrySet().stream()
                .map(entry -> {
                    var object = Json.object("offset", entry.getKey());
                    object.putAll(entry.getValue());
                    return object;
                })
                .toList();
        return Json.object("data", HexFormat.of().formatHex(data), "objects", listed, "exception", exception);
    }

    String text() {
        if (data.length == 0) return "(empty reply)\n";
        StringBuilder text = new StringBuilder(HexDump.of(data, hidden));
        objects.forEach((at, object) -> text.append("Object at 0x%x: %s\n".formatted(at, Json.compact(object))));
        return text.toString();
    }
}
