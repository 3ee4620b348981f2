package io.jbinder.adb.protocol;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One message: ten big-endian words, three more for each slot, and the data. The host pushes its own agent, so there is
 * only ever one version.
 */
public final class Frame {
    /** The agent's first bytes. A shell may print anything before them. */
    public static final String HELLO = "\2jbinder agent\3";

    /** No process on Android has room for more. */
    public static final int MAX_DATA = 1 << 20;

    /** A transaction. A one-way call is answered too: by the agent once the driver has it, by the host once it has run. */
    public static final int CALL = 1;
    /** {@link #code} is the status. Unless that is 0, the data is a message. */
    public static final int REPLY = 2;
    /** Asks for {@link #DIED}, and is answered like a one-way call. */
    public static final int LINK = 3;

    public static final int DIED = 4;
    /** Gives back {@link #code} of the counts that came with {@link #target}, one each time that it was sent. */
    public static final int RELEASE = 5;

    public static final int DATA = 6;
    /** {@link #code} bytes of a stream have been written, and so many more may come. */
    public static final int CREDIT = 7;
    /** Each side's last frame for a stream. */
    public static final int CLOSE = 8;
    /** Text for the host's log. */
    public static final int WARNING = 9;

    /** The other statuses are the constants of {@code BinderStatusException}, which javac copies into the agent. */
    public static final int OK = 0;
    /** A status of ours: a {@code FAILED_TRANSACTION} that Android blames on the size. */
    public static final int TOO_LARGE = 0x80000100;

    public static final int FLAG_ONEWAY = 1;

    private static final int HEADER_BYTES = 40;
    private static final int SLOT_BYTES = 12;
    private static final byte[] EMPTY = {};

    public final int kind;
    /** The object or stream that it is about. Object 0 is the service manager. */
    public final int target;

    public final int code;
    public final List<Slot> slots = new ArrayList<>();
    public byte[] data = EMPTY;

    /** The caller's number for a call, which its reply repeats. */
    public int id;
    /** The peer's call that this one is nested in, and whose thread runs it; else 0. */
    public int parent;

    public int flags;
    public int pid;
    public int uid;

    /** Not sent: what the target of a received call stands for. */
    public @Nullable Object resolved;
    /** Not sent: why an object of a received frame could not be made. */
    @Nullable
    CallFailure failure;
    /** Not sent: what a received call, and then its reply, counts against the limit on open calls. */
    int weight;

    volatile boolean written;

    public Frame(int kind, int target, int code) {
        this.kind = kind;
        this.target = target;
        this.code = code;
    }

    public static Frame ofText(int kind, int code, String text) {
        Frame frame = new Frame(kind, 0, code);
        frame.data = text.getBytes(StandardCharsets.UTF_8);
        return frame;
    }

    public String text() {
        return new String(data, StandardCharsets.UTF_8);
    }

    public boolean isTwoWay() {
        return kind == CALL && (flags & FLAG_ONEWAY) == 0;
    }

    public void write(OutputStream out) throws IOException {
        ByteBuffer head = ByteBuffer.allocate(HEADER_BYTES + slots.size() * SLOT_BYTES);
        head.putInt(kind).putInt(target).putInt(code).putInt(id).putInt(parent);
        head.putInt(flags).putInt(pid).putInt(uid).putInt(data.length).putInt(slots.size());
        for (Slot slot : slots) head.putInt(slot.offset).putInt(slot.type).putInt(slot.id);
        out.write(head.array());
        out.write(data);
    }

    /** Trusts no size or offset. */
    public static Frame read(DataInputStream in) throws IOException {
        ByteBuffer head = ByteBuffer.wrap(read(in, HEADER_BYTES));
        Frame frame = new Frame(head.getInt(), head.getInt(), head.getInt());
        frame.id = head.getInt();
        frame.parent = head.getInt();
        frame.flags = head.getInt();
        frame.pid = head.getInt();
        frame.uid = head.getInt();
        int size = head.getInt();
        int count = head.getInt();
        require(frame.kind >= CALL && frame.kind <= WARNING, "a frame of an unknown kind");
        require(frame.pid >= 0 && frame.uid >= 0, "a caller that cannot exist");
        require(size >= 0 && size <= MAX_DATA, "a frame that is too large");
        boolean isParcel = frame.kind == CALL || (frame.kind == REPLY && frame.code == OK);
        // Each object may have an extension.
        require(count >= 0 && count <= (isParcel ? size / Slot.SIZE * 2 : 0), "more objects than fit their parcel");
        if (count > 0) frame.readSlots(ByteBuffer.wrap(read(in, count * SLOT_BYTES)), size);
        frame.data = read(in, size);
        return frame;
    }

    private void readSlots(ByteBuffer table, int size) throws ProtocolException {
        for (int free = 0; table.hasRemaining(); ) {
            Slot slot = new Slot(table.getInt(), null);
            slot.type = table.getInt();
            slot.id = table.getInt();
            require(slot.type >= Slot.SENDERS_BINDER && slot.type <= Slot.WRITABLE_FILE, "an unknown kind of object");
            slots.add(slot);
            if (slot.offset == Slot.EXTENSION) continue;
            require(
                    slot.offset >= free && slot.offset % 4 == 0 && slot.offset <= size - Slot.SIZE,
                    "a misplaced object");
            free = slot.offset + Slot.SIZE;
        }
    }

    private static byte[] read(DataInputStream in, int size) throws IOException {
        byte[] bytes = new byte[size];
        in.readFully(bytes);
        return bytes;
    }

    /** {@code what} completes "it sent". */
    static void require(boolean holds, String what) throws ProtocolException {
        if (!holds) throw new ProtocolException(what);
    }
}
