package io.jbinder.socket;

import io.jbinder.BinderStatusException;
import io.jbinder.DescriptorsRefusedException;
import io.jbinder.RemoteException;
import io.jbinder.TransactionTooLargeException;
import io.jbinder.memory.Descriptor;
import io.jbinder.memory.Entry;
import io.jbinder.memory.ParcelObjects;
import io.jbinder.sys.Native;
import io.jbinder.sys.Support;
import io.jbinder.transport.Payload;
import java.net.ProtocolException;
import org.jspecify.annotations.Nullable;

/**
 * A parcel that has been found fit to send, with its objects held whatever happens to the parcel. Nothing is counted
 * before it is put into an outbox.
 */
final class Departure implements AutoCloseable {
    private static final @Nullable Entry[] NO_ENTRIES = {};
    private static final int[] NO_OFFSETS = {};

    private final Session session;
    private final Payload payload;
    private final int size;
    private final @Nullable Entry[] entries;
    private final int[] offsets;
    private int descriptors;

    private Departure(Session session, Payload payload, int objects) {
        this.session = session;
        this.payload = payload;
        size = payload.size();
        entries = objects == 0 ? NO_ENTRIES : new Entry[objects];
        offsets = objects == 0 ? NO_OFFSETS : new int[objects];
    }

    /** What a reply is refused with is the status that libbinder would send. */
    static Departure of(Session session, Payload payload, boolean reply) throws RemoteException {
        if (payload.aspects == Payload.ALL_ASPECTS
                && payload.layout instanceof Mentions from
                && from.session != session) {
            throw new IllegalArgumentException("Cannot send a parcel of " + from.session + " through " + session
                    + ": before wire version 2, nothing tells whether binders lie in it");
        }
        ParcelObjects objects = payload.objectsToSend();
        Departure departure = new Departure(session, payload, objects.count());
        try {
            for (int i = 0; i < departure.entries.length; i++) departure.add(objects, i);
            payload.verify();
            departure.requireFit(reply);
            return departure;
        } catch (RemoteException | RuntimeException | Error failure) {
            departure.close();
            throw failure;
        }
    }

    static Departure ofNothing(Session session, Payload empty) {
        return new Departure(session, empty, 0);
    }

    private void add(ParcelObjects objects, int index) {
        offsets[index] = objects.offset(index);
        Entry entry = objects.retained(index);
        entries[index] = entry;
        if (entry instanceof Descriptor) descriptors++;
        if (entry instanceof SocketProxy proxy && proxy.session != session) {
            throw new IllegalArgumentException("Cannot send " + proxy + " through " + session
                    + ": a proxy means something only to the RpcSession that received it");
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

    private static BinderStatusException refusedReply(int status, String text) {
        Support.log().log(System.Logger.Level.WARNING, () -> "A reply was not sent. " + text);
        return new BinderStatusException(status, text);
    }

    private int bodySize(int fixedBytes) {
        return fixedBytes + size + (session.version >= 2 ? entries.length : descriptors) * Integer.BYTES;
    }

    /** {@code target} is null for address zero. */
    void putCall(Outbox out, @Nullable SocketProxy target, int code, int flags) throws ProtocolException {
        long body = put(out, Wire.TRANSACT, Wire.CALL_BYTES, flags);
        boolean oneway = (flags & Wire.ONE_WAY) != 0;
        Native.putLong(body, target == null ? 0 : target.node.address);
        Native.putInt(body, Wire.CALL_CODE, code);
        Native.putInt(body, Wire.CALL_FLAGS, flags);
        Native.putLong(
                body, Wire.CALL_ASYNC_NUMBER, target == null ? 0 : session.addresses.sendCall(target.node, oneway));
        Native.putLong(body, Wire.CALL_PARCEL_SIZE, session.version == 0 ? 0 : size);
        Native.putLong(body, Wire.CALL_PARCEL_SIZE + Long.BYTES, 0);
        commit(out, Wire.CALL_BYTES, flags);
    }

    void putReply(Outbox out, int status, int flags) throws ProtocolException {
        int fixedBytes = Wire.replyBytes(session.version);
        long body = put(out, Wire.REPLY, fixedBytes, flags);
        Native.putInt(body, status);
        if (session.version > 0) {
            Native.putLong(body, Wire.REPLY_PARCEL_SIZE, size);
            Native.putLong(body, Wire.REPLY_PARCEL_SIZE + Long.BYTES, 0);
        }
        commit(out, fixedBytes, flags);
    }

    private boolean goesUncopied(int flags) {
        return size >= Bytes.LEAST_UNCOPIED && entries.length == 0 && (flags & Wire.CLEAR_BUF) == 0;
    }

    private void commit(Outbox out, int fixedBytes, int flags) {
        int bytes = Wire.HEADER_BYTES + bodySize(fixedBytes);
        if (goesUncopied(flags)) out.commit(bytes, payload.address(), size);
        else out.commit(bytes, (flags & Wire.CLEAR_BUF) != 0);
        payload.wrote();
    }

    /** Writes all but the fixed part of the body, whose address it returns. */
    private long put(Outbox out, int command, int fixedBytes, int flags) throws ProtocolException {
        int bodySize = bodySize(fixedBytes);
        long at = out.reserve(Wire.HEADER_BYTES + bodySize);
        Outbox.putHeader(at, command, bodySize);
        long parcel = at + Wire.HEADER_BYTES + fixedBytes;
        if (!goesUncopied(flags)) Native.copy(payload.address(), parcel, size);
        payload.verify();
        if (entries.length > 0) putObjects(out, parcel);
        return at + Wire.HEADER_BYTES;
    }

    private void putObjects(Outbox out, long parcel) throws ProtocolException {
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
                Native.putLong(value, session.addresses.send(entry));
                if (session.version < 2) continue;
            }
            Native.putInt(table, offsets[i]);
            table += Integer.BYTES;
        }
        if (descriptors == 0) return;
        for (Descriptor descriptor : attached) descriptor.retain();
        out.attach(attached);
    }

    /** Lets go of the objects, but leaves the payload to its owner. */
    @Override
    public void close() {
        for (int i = 0; i < entries.length; i++) {
            Entry entry = entries[i];
            entries[i] = null;
            if (entry != null) entry.drop();
        }
    }
}
