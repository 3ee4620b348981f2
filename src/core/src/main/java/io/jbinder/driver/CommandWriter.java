package io.jbinder.driver;

import io.jbinder.sys.Native;
import io.jbinder.sys.uapi.binder_h;
import io.jbinder.sys.uapi.binder_handle_cookie;
import io.jbinder.sys.uapi.binder_ptr_cookie;
import io.jbinder.sys.uapi.binder_transaction_data_sg;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Collects BC_ commands for the next write. */
public final class CommandWriter {
    private static final int TRANSACTION = binder_h.BC_TRANSACTION();
    private static final int REPLY = binder_h.BC_REPLY();
    private static final int FREE_BUFFER = binder_h.BC_FREE_BUFFER();
    private static final int NONE = -1;

    /** With room for the acknowledgements of any one read, so that those take no memory. */
    private MemorySegment memory = Arena.ofAuto().allocate(1024, Long.BYTES);

    private long address = memory.address();
    private int capacity = (int) memory.byteSize();
    private int size;
    private MemorySegment offsets = MemorySegment.NULL;
    private int objectCount;
    /** Where the transaction or reply that the driver has not taken begins. */
    private int transactionAt = NONE;

    private int transactionSize;
    private int buffersSize;

    /** Lists an object in the next transaction or reply, which must be sent before another is begun. */
    public void listObject(int offset) {
        long used = (long) objectCount * Long.BYTES;
        if (used == offsets.byteSize()) offsets = enlarged(offsets, used);
        Native.putLong(offsets.address() + used, offset);
        objectCount++;
    }

    /** Makes the next transaction or reply a scatter-gather one, with that much room for its buffers. */
    public void gather(int bytes) {
        reserve(Integer.BYTES + (int) binder_transaction_data_sg.sizeof());
        buffersSize = bytes;
    }

    /** The driver copies {@code data} only when it takes the command. */
    public void transaction(int handle, int code, int flags, long data, int dataSize) {
        put(TRANSACTION, handle, code, flags, data, dataSize);
    }

    public void reply(int flags, long data, int dataSize) {
        put(REPLY, 0, 0, flags, data, dataSize);
    }

    private void put(int command, int handle, int code, int flags, long data, int dataSize) {
        long at = begin(command, Transaction.SIZE);
        // The driver reads neither the cookie nor the sender's pid and uid.
        Native.putInt(at, Transaction.TARGET, handle);
        Native.putInt(at, Transaction.CODE, code);
        Native.putInt(at, Transaction.FLAGS, flags);
        Native.putLong(at, Transaction.DATA_SIZE, dataSize);
        Native.putLong(at, Transaction.OFFSETS_SIZE, (long) objectCount * Long.BYTES);
        Native.putLong(at, Transaction.BUFFER, data);
        Native.putLong(at, Transaction.OFFSETS, objectCount == 0 ? 0 : offsets.address());
        objectCount = 0;
        transactionSize = Integer.BYTES + Transaction.SIZE;
        transactionAt = size - transactionSize;
        if (buffersSize != 0) addBuffersSize(at, command);
    }

    private void addBuffersSize(long at, int plain) {
        Native.putInt(at - Integer.BYTES, plain == REPLY ? binder_h.BC_REPLY_SG() : binder_h.BC_TRANSACTION_SG());
        Native.putLong(at, binder_transaction_data_sg.buffers_size$offset(), buffersSize);
        buffersSize = 0;
        transactionSize = Integer.BYTES + (int) binder_transaction_data_sg.sizeof();
        size = transactionAt + transactionSize;
    }

    /**
     * Takes back a transaction or reply, whose data the driver must not read later, and keeps the other commands.
     *
     * @return false if none was waiting
     */
    public boolean withdrawTransaction() {
        objectCount = 0;
        buffersSize = 0;
        if (transactionAt == NONE) return false;
        int end = transactionAt + transactionSize;
        Native.copy(address + end, address + transactionAt, size - end);
        size -= end - transactionAt;
        transactionAt = NONE;
        return true;
    }

    public void freeBuffer(long buffer) {
        Native.putLong(begin(FREE_BUFFER, Long.BYTES), buffer);
    }

    /** Takes one weak and one strong count. */
    public void acquire(int handle) {
        reserveRefCommands();
        Native.putInt(begin(binder_h.BC_INCREFS(), Integer.BYTES), handle);
        Native.putInt(begin(binder_h.BC_ACQUIRE(), Integer.BYTES), handle);
    }

    /** Makes sure that the next {@link #acquire} or {@link #release} cannot fail. */
    public void reserveRefCommands() {
        reserve(4 * Integer.BYTES);
    }

    /** Undoes {@link #acquire}. */
    public void release(int handle) {
        reserveRefCommands();
        Native.putInt(begin(binder_h.BC_RELEASE(), Integer.BYTES), handle);
        Native.putInt(begin(binder_h.BC_DECREFS(), Integer.BYTES), handle);
    }

    public void ackRef(boolean strong, long id, long cookie) {
        int command = strong ? binder_h.BC_ACQUIRE_DONE() : binder_h.BC_INCREFS_DONE();
        long at = begin(command, (int) binder_ptr_cookie.sizeof());
        Native.putLong(at, binder_ptr_cookie.ptr$offset(), id);
        Native.putLong(at, binder_ptr_cookie.cookie$offset(), cookie);
    }

    /** {@code requested} tells whether the driver asked for this thread. */
    public void enterLooper(boolean requested) {
        begin(requested ? binder_h.BC_REGISTER_LOOPER() : binder_h.BC_ENTER_LOOPER(), 0);
    }

    public void requestDeathNotification(int handle, long cookie) {
        handleAndCookie(binder_h.BC_REQUEST_DEATH_NOTIFICATION(), handle, cookie);
    }

    public void clearDeathNotification(int handle, long cookie) {
        handleAndCookie(binder_h.BC_CLEAR_DEATH_NOTIFICATION(), handle, cookie);
    }

    public void deadBinderDone(long cookie) {
        Native.putLong(begin(binder_h.BC_DEAD_BINDER_DONE(), Long.BYTES), cookie);
    }

    public void requestFreezeNotification(int handle, long cookie) {
        handleAndCookie(binder_h.BC_REQUEST_FREEZE_NOTIFICATION(), handle, cookie);
    }

    public void clearFreezeNotification(int handle, long cookie) {
        handleAndCookie(binder_h.BC_CLEAR_FREEZE_NOTIFICATION(), handle, cookie);
    }

    public void freezeNotificationDone(long cookie) {
        Native.putLong(begin(binder_h.BC_FREEZE_NOTIFICATION_DONE(), Long.BYTES), cookie);
    }

    private void handleAndCookie(int command, int handle, long cookie) {
        long at = begin(command, (int) binder_handle_cookie.sizeof());
        Native.putInt(at, binder_handle_cookie.handle$offset(), handle);
        Native.putLong(at, binder_handle_cookie.cookie$offset(), cookie);
    }

    private long begin(int command, int payloadSize) {
        reserve(Integer.BYTES + payloadSize);
        long at = address + size;
        Native.putInt(at, command);
        size += Integer.BYTES + payloadSize;
        return at + Integer.BYTES;
    }

    private void reserve(int bytes) {
        if (bytes <= capacity - size) return;
        memory = enlarged(memory, size);
        address = memory.address();
        capacity = (int) memory.byteSize();
    }

    private static MemorySegment enlarged(MemorySegment old, long used) {
        MemorySegment larger = Arena.ofAuto().allocate(Math.max(64, old.byteSize() * 2), Long.BYTES);
        MemorySegment.copy(old, 0, larger, 0, used);
        return larger;
    }

    public boolean isEmpty() {
        return size == 0;
    }

    long address() {
        return address;
    }

    int size() {
        return size;
    }

    /** Drops what the driver took. It stops early at a failed transaction. */
    void consumed(int bytes) {
        if (bytes < size) Native.copy(address + bytes, address, size - bytes);
        size -= bytes;
        transactionAt = Math.max(NONE, transactionAt - bytes);
    }

    void clear() {
        size = 0;
        transactionAt = NONE;
        objectCount = 0;
        buffersSize = 0;
    }
}
