package io.jbinder.socket;

import io.jbinder.BadParcelableException;
import io.jbinder.memory.Entry;
import io.jbinder.sys.Native;
import io.jbinder.transport.Payload;
import java.net.ProtocolException;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The layout of one message that came in version 0 or 1, where no table lists the binders and each counts as received
 * when it is read. Copies of the message's bytes, such as the unread values of a bundle, share it.
 *
 * <p>Counting one twice would hand back what the peer never sent. In the message itself a binder is listed once it is
 * read. A copy cannot tell which mention it has, so there an address counts only if it never has.
 */
final class Mentions extends SocketLayout {
    final Session session;

    private final Payload original;
    private @Nullable Map<Long, Counted> counted;

    private record Counted(Entry entry, boolean inOriginal) {}

    Mentions(Session session, Payload original) {
        this.session = session;
        this.original = original;
    }

    @Override
    Entry readUnlisted(Payload in, int offset) {
        long address = Native.getLong(in.take(Long.BYTES));
        in.verify();
        Entry entry;
        try (var _ = session.addresses.lock.lock()) {
            if (counted == null) counted = new HashMap<>();
            Counted before = counted.get(address);
            boolean inOriginal = in == original;
            if (before != null && !inOriginal) return before.entry;
            entry = before == null || before.inOriginal ? session.addresses.receive(address) : again(before.entry);
            if (entry == null) return before == null ? unknown(address) : before.entry;
            counted.put(address, new Counted(entry, inOriginal));
        } catch (ProtocolException fault) {
            session.fail(fault);
            throw new BadParcelableException("Cannot read a binder: " + fault.getMessage());
        }
        try {
            in.listObject(offset, Wire.BINDER_BYTES, entry);
            return entry;
        } catch (RuntimeException | Error failure) {
            entry.drop();
            throw failure;
        }
    }

    /** With a count for the caller; null if it has been released. */
    private static @Nullable Entry again(Entry entry) {
        return entry instanceof SocketProxy proxy && !proxy.tryRetain() ? null : entry;
    }

    private Entry unknown(long address) {
        throw new BadParcelableException(Wire.describe(address) + " is no address of a binder in " + session);
    }
}
