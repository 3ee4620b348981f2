package io.jbinder.adb.protocol;

import io.jbinder.BinderStatusException;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** Turns descriptors into streams, and streams into pipes. A stream counts until both sides have closed it. */
final class Streams {
    /** For each side that opens them. */
    private static final int MAX_STREAMS = 128;

    private static final int S_IFMT = 0xf000;
    private static final int S_IFIFO = 0x1000;
    private static final int S_IFDIR = 0x4000;
    private static final int S_IFREG = 0x8000;
    private static final int S_IFSOCK = 0xc000;
    private static final int F_GETFL = 3;
    private static final int F_GET_SEALS = 1034;
    private static final int O_ACCMODE = 3;
    private static final int O_RDONLY = 0;
    private static final int O_WRONLY = 1;

    private final Endpoint endpoint;
    /** Of the ids that this side gives. */
    private final int sign;

    private final Map<Integer, Stream> open = new ConcurrentHashMap<>();
    private final AtomicInteger ours = new AtomicInteger();
    private final AtomicInteger theirs = new AtomicInteger();
    private final AtomicInteger lastId = new AtomicInteger();
    private volatile boolean ended;

    Streams(Endpoint endpoint, int sign) {
        this.endpoint = endpoint;
        this.sign = sign;
    }

    /** Takes the port out of a slot that is about to be sent. The stream must not start before that. */
    void open(Slot slot, Port port) throws CallFailure {
        int type = typeOf(port);
        if (ours.incrementAndGet() > MAX_STREAMS) {
            ours.decrementAndGet();
            throw new CallFailure(
                    BinderStatusException.FDS_NOT_ALLOWED, MAX_STREAMS + " streams through adb are open already");
        }
        do {
            slot.id = sign * (lastId.incrementAndGet() & Integer.MAX_VALUE);
        } while (slot.id == 0 || open.containsKey(slot.id));
        slot.type = type;
        slot.value = null;
        slot.stream = add(new Stream(this, endpoint, slot.id, port, type == Slot.READABLE, type == Slot.WRITABLE_FILE));
    }

    private static int typeOf(Port port) throws CallFailure {
        String what;
        try {
            int kind = port.mode() & S_IFMT;
            int access = port.fcntl(F_GETFL) & O_ACCMODE;
            if (kind == S_IFSOCK) what = "a socket";
            else if (kind == S_IFDIR) what = "a folder";
            else if (kind != S_IFIFO && kind != S_IFREG) what = "a device or another special file";
            else if (kind == S_IFREG && !port.hasName() && port.fcntl(F_GET_SEALS) >= 0) what = "shared memory";
            else if (access == O_RDONLY) return Slot.READABLE;
            else if (access == O_WRONLY) return kind == S_IFREG ? Slot.WRITABLE_FILE : Slot.WRITABLE_PIPE;
            else what = "a file that is open for both reading and writing";
        } catch (IOException e) {
            what = "a descriptor that cannot be examined (" + e.getMessage() + ")";
        }
        throw new CallFailure(
                BinderStatusException.FDS_NOT_ALLOWED,
                "adb cannot carry " + what + ". It carries pipes and files, each as a stream in one direction.");
    }

    /** Puts one end of a new pipe into a received slot, and starts copying at the other. */
    void accept(Frame frame, Slot slot) throws ProtocolException {
        Frame.require(Integer.signum(slot.id) == -sign && !open.containsKey(slot.id), "a wrong number for a stream");
        Frame.require(theirs.incrementAndGet() <= MAX_STREAMS, "too many streams");
        boolean isSource = slot.type != Slot.READABLE;
        Port port = null;
        try {
            Port[] pipe = endpoint.pipe();
            port = pipe[isSource ? 0 : 1];
            slot.value = pipe[isSource ? 1 : 0];
        } catch (IOException e) {
            frame.failure =
                    new CallFailure(BinderStatusException.FDS_NOT_ALLOWED, "No pipe could be made: " + e.getMessage());
        }
        Stream stream = add(new Stream(this, endpoint, slot.id, port, isSource, false));
        slot.stream = stream;
        endpoint.threads.execute(stream);
    }

    private Stream add(Stream stream) {
        open.put(stream.id, stream);
        if (ended) stream.peerClosed();
        return stream;
    }

    void receive(Frame frame) throws ProtocolException {
        Stream stream = open.get(frame.target);
        if (stream == null) throw new ProtocolException("the number of a stream that is not open");
        stream.receive(frame);
    }

    void remove(Stream stream) {
        if (open.remove(stream.id, stream)) (Integer.signum(stream.id) == sign ? ours : theirs).decrementAndGet();
    }

    int size() {
        return open.size();
    }

    void end() {
        ended = true;
        for (Stream stream : open.values()) stream.peerClosed();
    }
}
