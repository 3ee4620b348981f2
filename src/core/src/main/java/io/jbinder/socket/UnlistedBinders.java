package io.jbinder.socket;

import io.jbinder.BadParcelableException;
import io.jbinder.memory.Entry;
import io.jbinder.socket.state.AddressTable;
import io.jbinder.sys.Native;
import io.jbinder.transport.Payload;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The layout of one message that came in version 0 or 1, where no table lists the binders and each counts as received
 * when it is read. Copies of the message's bytes, such as the unread values of a bundle, share it.
 *
 * <p>Counting one twice would return a count that the peer never sent. In the message itself a binder is listed once it is
 * read. A copy cannot tell which occurrence it has, so there an address counts only if it never has.
 */
final class UnlistedBinders extends SocketLayout {
    final Session session;

    private final Payload original;
    private @Nullable Map<Long, Counted> counted;

    private record Counted(Entry entry, boolean inOriginal) {}

    UnlistedBinders(Session session, Payload original) {
        this.session = session;
        this.original = original;
    }

    @Override
    Entry readUnlisted(Payload in, int offset) {
        long address = Native.getLong(in.take(Long.BYTES));
        in.verify();
        Entry entry;
        try (var _ = session.lock.lock()) {
            if (counted == null) counted = new HashMap<>();
            Counted before = counted.get(address);
            boolean inOriginal = in == original;
            if (before != null && !inOriginal) return before.entry;
            entry = before == null || before.inOriginal ? session.counts.receive(address) : again(before.entry);
            if (entry == null) return before == null ? unknown(address) : before.entry;
            counted.put(address, new Counted(entry, inOriginal));
        }
        ObjectTable.list(in, offset, Wire.BINDER_BYTES, entry);
        return entry;
    }

    /** With a count for the caller; null if it has been released. */
    private static @Nullable Entry again(Entry entry) {
        return entry instanceof SocketProxy proxy && !proxy.tryRetain() ? null : entry;
    }

    private Entry unknown(long address) {
        throw new BadParcelableException(AddressTable.describe(address) + " is no address of a binder in " + session);
    }
}
