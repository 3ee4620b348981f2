package io.jbinder.driver;

import io.jbinder.sys.Native;
import io.jbinder.sys.uapi.binder_frozen_state_info;
import io.jbinder.sys.uapi.binder_h;
import io.jbinder.sys.uapi.binder_ptr_cookie;
import io.jbinder.sys.uapi.binder_transaction_data_secctx;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * Walks the BR_ commands of one read. The accessors show the payload of the command that {@link #next} returned, and
 * are good only until the next read: take what you need before user code runs, since that may call out.
 */
public final class ReturnReader {
    static final int CAPACITY = 256;
    private static final int SIZE_SHIFT = binder_h._IOC_SIZESHIFT();
    private static final int SIZE_MASK = binder_h._IOC_SIZEMASK();
    private static final int NOOP = binder_h.BR_NOOP();
    private static final int COMPLETE = binder_h.BR_TRANSACTION_COMPLETE();

    private final MemorySegment memory = Arena.ofAuto().allocate(CAPACITY, Long.BYTES);
    private final long address = memory.address();
    private int size;
    private int position;
    private long payload;

    long address() {
        return address;
    }

    /** Starts over on the first {@code bytes} bytes of the buffer. */
    void filled(int bytes) {
        size = bytes;
        position = 0;
    }

    /** The driver begins every read with BR_NOOP, unless it puts BR_SPAWN_LOOPER in its place. */
    void skipNoop() {
        if (size >= Integer.BYTES && Native.getInt(address) == NOOP) position = Integer.BYTES;
    }

    /** A quick way past BR_TRANSACTION_COMPLETE, which every call and reply gets. Returns whether it was next. */
    public boolean skipCompletion() {
        boolean found = size - position >= Integer.BYTES && Native.getInt(address + position) == COMPLETE;
        if (found) position += Integer.BYTES;
        return found;
    }

    public boolean hasNext() {
        return position < size;
    }

    /** Steps to the next command, or throws {@link IllegalStateException} if it is cut short. */
    public Return next() {
        int left = size - position - Integer.BYTES;
        int word = left < 0 ? 0 : Native.getInt(address + position);
        int payloadSize = (word >>> SIZE_SHIFT) & SIZE_MASK;
        if (payloadSize > left) {
            position = size;
            throw new IllegalStateException("The binder driver cut short its command 0x" + Integer.toHexString(word));
        }
        payload = address + position + Integer.BYTES;
        position += Integer.BYTES + payloadSize;
        return Return.of(word);
    }

    public long targetId() {
        return Native.getLong(payload, Transaction.TARGET);
    }

    public int code() {
        return Native.getInt(payload, Transaction.CODE);
    }

    public int flags() {
        return Native.getInt(payload, Transaction.FLAGS);
    }

    public int senderPid() {
        return Native.getInt(payload, Transaction.SENDER_PID);
    }

    public int senderUid() {
        return Native.getInt(payload, Transaction.SENDER_EUID);
    }

    public long buffer() {
        return Native.getLong(payload, Transaction.BUFFER);
    }

    public int dataSize() {
        return (int) Native.getLong(payload, Transaction.DATA_SIZE);
    }

    /** Where an object of the driver's table lies in the buffer. */
    public int objectOffset(int index) {
        return (int) Native.getLong(offsets() + (long) index * Long.BYTES);
    }

    long offsets() {
        return Native.getLong(payload, Transaction.OFFSETS);
    }

    public int objectCount() {
        return (int) (Native.getLong(payload, Transaction.OFFSETS_SIZE) / Long.BYTES);
    }

    /** The sender's security context, for {@link Return#TRANSACTION_SEC_CTX}. */
    public String securityContext() {
        return Native.getCString(securityContextAddress());
    }

    long securityContextAddress() {
        return Native.getLong(payload, binder_transaction_data_secctx.secctx$offset());
    }

    public long nodeId() {
        return Native.getLong(payload, binder_ptr_cookie.ptr$offset());
    }

    public long nodeCookie() {
        return Native.getLong(payload, binder_ptr_cookie.cookie$offset());
    }

    public long deathCookie() {
        return Native.getLong(payload);
    }

    public long freezeCookie() {
        return Native.getLong(payload, binder_frozen_state_info.cookie$offset());
    }

    public boolean isFrozen() {
        return Native.getInt(payload, binder_frozen_state_info.is_frozen$offset()) != 0;
    }

    public int error() {
        return Native.getInt(payload);
    }
}
