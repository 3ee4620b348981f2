package io.jbinder.socket;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.jbinder.BinderStatusException;
import io.jbinder.DescriptorsRefusedException;
import io.jbinder.RemoteException;
import io.jbinder.TransactionTooLargeException;
import io.jbinder.memory.Descriptor;
import io.jbinder.memory.Entry;
import io.jbinder.memory.ParcelObjects;
import io.jbinder.sys.Native;
import io.jbinder.transport.LocalObject;
import io.jbinder.transport.Payload;
import io.jbinder.transport.RemoteObject;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A parcel that has been found fit to send, with its objects held whatever happens to the parcel. Nothing is counted
 * before it is put into an output buffer.
 */
final class OutgoingParcel implements AutoCloseable {
    private static final @Nullable Entry[] NO_ENTRIES = {};
    private static final int[] NO_OFFSETS = {};
    private static final byte[] NO_BYTES = {};

    private final Session session;
    /** Just one of these two has the bytes. */
    private final @Nullable Payload payload;

    private final byte[] copy;
    private final int size;
    private final @Nullable Entry[] entries;
    private final int[] offsets;
    private int descriptors;
    private int localObjects;
    private boolean sensitive;

    private OutgoingParcel(Session session, Payload payload, int objects) {
        this.session = session;
        this.payload = payload;
        copy = NO_BYTES;
        size = payload.size();
        entries = objects == 0 ? NO_ENTRIES : new Entry[objects];
        offsets = objects == 0 ? NO_OFFSETS : new int[objects];
    }

    private OutgoingParcel(OutgoingParcel original, byte[] copy, boolean sensitive) {
        session = original.session;
        payload = null;
        this.copy = copy;
        this.sensitive = sensitive;
        size = original.size;
        offsets = original.offsets;
        descriptors = original.descriptors;
        entries = offsets.length == 0 ? NO_ENTRIES : original.entries.clone();
        Arrays.fill(original.entries, null);
    }

    /** What a reply is refused with is the status that libbinder would send. */
    static OutgoingParcel of(Session session, Payload payload, boolean reply) throws RemoteException {
        if (payload.aspects == Payload.ALL_ASPECTS
                && payload.layout instanceof UnlistedBinders from
                && from.session != session) {
            throw new IllegalArgumentException("Cannot send a parcel of " + from.session + " through " + session
                    + ": before wire version 2, nothing tells whether binders lie in it");
        }
        ParcelObjects objects = payload.objectsToSend();
        OutgoingParcel parcel = new OutgoingParcel(session, payload, objects.count());
        try {
            for (int i = 0; i < parcel.entries.length; i++) parcel.add(objects, i);
            payload.verify();
            parcel.requireFit(reply);
            return parcel;
        } catch (RemoteException | RuntimeException | Error failure) {
            parcel.close();
            throw failure;
        }
    }

    static OutgoingParcel ofNothing(Session session, Payload empty) {
        return new OutgoingParcel(session, empty, 0);
    }

    /** Moves the objects to a copy that outlives the payload. It lies on the heap, where it takes no more than its size. */
    OutgoingParcel detach(int flags) {
        byte[] bytes = new byte[size];
        Native.copyToArray(Objects.requireNonNull(payload).address(), JAVA_BYTE, bytes, 0, size);
        payload.verify();
        return new OutgoingParcel(this, bytes, (flags & Wire.CLEAR_BUF) != 0);
    }

    int size() {
        return size + offsets.length * Long.BYTES;
    }

    int descriptors() {
        return descriptors;
    }

    int localObjects() {
        return localObjects;
    }

    private void add(ParcelObjects objects, int index) {
        offsets[index] = objects.offset(index);
        Entry entry = objects.retained(index);
        entries[index] = entry;
        if (entry instanceof Descriptor) descriptors++;
        if (entry instanceof LocalObject) localObjects++;
        if (entry instanceof RemoteObject && !(entry instanceof SocketProxy proxy && proxy.session == session)) {
            throw new IllegalArgumentException("Cannot send " + entry + " through " + session
                    + ": a proxy means something only to the RpcSession or ProcessState that received it");
        }
    }

    private void requireFit(boolean reply) throws RemoteException {
        String obstacle = descriptors == 0 ? null : session.descriptorObstacle(descriptors);
        if (obstacle != null) {
            String text = "Cannot send descriptors through " + session + ": " + obstacle;
            if (!reply) throw new DescriptorsRefusedException(text);
            throw refusedReply(
                    session.descriptorMode == 0
                            ? BinderStatusException.FDS_NOT_ALLOWED
                            : BinderStatusException.BAD_VALUE,
                    text);
        }
        int body = bodySize(reply ? Wire.replyBytes(session.version) : Wire.CALL_BYTES);
        int most = session.settings.mostSent(session.version, reply);
        if (body > most) {
            String text = "A message of " + body + " bytes is too large for " + session + ", which takes " + most;
            if (!reply) throw new TransactionTooLargeException(text);
            throw refusedReply(BinderStatusException.FAILED_TRANSACTION, text);
        }
    }

    private BinderStatusException refusedReply(int status, String text) {
        session.host.warnings().warn("A reply was not sent. " + text, null);
        return new BinderStatusException(status, text);
    }

    private int bodySize(int fixedBytes) {
        return fixedBytes + size + (session.version >= 2 ? entries.length : descriptors) * Integer.BYTES;
    }

    /** {@code target} is null for address zero. */
    void putCall(Connection connection, @Nullable SocketProxy target, int code, int flags) {
        OutputBuffer out = connection.output;
        long body = put(out, Wire.TRANSACT, Wire.CALL_BYTES, flags);
        Native.putLong(body, target == null ? 0 : target.node.address);
        Native.putInt(body, Wire.CALL_CODE, code);
        Native.putInt(body, Wire.CALL_FLAGS, flags);
        Native.putLong(body, Wire.CALL_ASYNC_NUMBER, target == null ? 0 : countTarget(connection, target, flags));
        Native.putLong(body, Wire.CALL_PARCEL_SIZE, session.version == 0 ? 0 : size);
        Native.putLong(body, Wire.CALL_PARCEL_SIZE + Long.BYTES, 0);
        commit(out, Wire.CALL_BYTES, flags);
    }

    /** Returns the async number. */
    private long countTarget(Connection connection, SocketProxy target, int flags) {
        try (var _ = session.lock.lock()) {
            if ((flags & Wire.ONE_WAY) != 0) return session.addresses.sendOneway(target.node, connection.backlog);
            session.addresses.sendCall(target.node, connection.backlog);
            return 0;
        }
    }

    void putReply(OutputBuffer out, int status, int flags) {
        int fixedBytes = Wire.replyBytes(session.version);
        long body = put(out, Wire.REPLY, fixedBytes, flags);
        Native.putInt(body, status);
        if (session.version > 0) {
            Native.putLong(body, Wire.REPLY_PARCEL_SIZE, size);
            Native.putLong(body, Wire.REPLY_PARCEL_SIZE + Long.BYTES, 0);
        }
        commit(out, fixedBytes, flags);
    }

    /** A one-way call is put under the session's lock, where nothing may be written. */
    private boolean goesUncopied(int flags) {
        return size >= ByteQueue.LEAST_UNCOPIED
                && entries.length == 0
                && (flags & (Wire.CLEAR_BUF | Wire.ONE_WAY)) == 0;
    }

    private void commit(OutputBuffer out, int fixedBytes, int flags) {
        int bytes = Wire.HEADER_BYTES + bodySize(fixedBytes);
        if (payload != null && goesUncopied(flags)) out.commit(bytes, payload.address(), size);
        else out.commit(bytes, (flags & Wire.CLEAR_BUF) != 0);
        if (payload != null) payload.wrote();
    }

    /** Writes all but the fixed part of the body, whose address it returns. */
    private long put(OutputBuffer out, int command, int fixedBytes, int flags) {
        int bodySize = bodySize(fixedBytes);
        long at = out.reserve(Wire.HEADER_BYTES + bodySize);
        OutputBuffer.putHeader(at, command, bodySize);
        long parcel = at + Wire.HEADER_BYTES + fixedBytes;
        if (payload == null) {
            Native.copyFromArray(copy, 0, size, JAVA_BYTE, parcel);
        } else {
            if (!goesUncopied(flags)) Native.copy(payload.address(), parcel, size);
            payload.verify();
        }
        if (entries.length > 0) putObjects(out, parcel);
        return at + Wire.HEADER_BYTES;
    }

    private void putObjects(OutputBuffer out, long parcel) {
        Descriptor[] attached = new Descriptor[descriptors];
        int next = 0;
        long table = parcel + size;
        for (int i = 0; i < entries.length; i++) {
            Entry entry = entries[i];
            long value = parcel + offsets[i] + Integer.BYTES;
            if (entry instanceof Descriptor descriptor) {
                Native.putInt(value, next);
                attached[next++] = descriptor;
            } else if (entry != null) {
                Native.putLong(value, count(entry));
                if (session.version < 2) continue;
            }
            Native.putInt(table, offsets[i]);
            table += Integer.BYTES;
        }
        if (descriptors == 0) return;
        for (Descriptor descriptor : attached) descriptor.retain();
        out.attach(attached);
    }

    /** Returns the address. */
    private long count(Entry binder) {
        try (var _ = session.lock.lock()) {
            return binder instanceof SocketProxy proxy
                    ? session.addresses.send(proxy.node)
                    : session.addresses.send((LocalObject) binder);
        }
    }

    /** Lets go of the objects, but leaves the payload to its owner. */
    @Override
    public void close() {
        if (sensitive) Arrays.fill(copy, (byte) 0);
        for (int i = 0; i < entries.length; i++) {
            Entry entry = entries[i];
            entries[i] = null;
            if (entry != null) entry.drop();
        }
    }
}
