package io.jbinder.adb.protocol;

import io.jbinder.BinderStatusException;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * One end of the relay. A subclass supplies its side's parcels, binders and descriptors.
 *
 * <p>One thread reads. It resolves the objects of each frame before it reads the next, so a release never overtakes a
 * use. On the host it never waits for anything else, which keeps the two ends from blocking each other.
 *
 * <p>There is no queue of one-way calls. Each is answered, so its order and its room are the business of the phone's
 * driver, as they would be for a process there.
 */
@SuppressWarnings("PatternMatchingInstanceof") // The agent has no such syntax.
public abstract class Endpoint {
    /** An honest agent's open calls all lie in its mapping of 1 MiB, and have at most 80 threads. */
    private static final int MAX_OPEN_WEIGHT = 16 << 20;

    private static final int CALL_WEIGHT = 2 << 10;
    private static final int THREAD_WEIGHT = 64 << 10;
    private static final int IDLE_SECONDS = 2;

    public final Executor threads;
    protected final Imports imports;

    final Outbox outbox;
    /** Of the peer's calls whose replies are not yet written. */
    final AtomicInteger openWeight = new AtomicInteger();

    private final DataInputStream in;
    private final boolean isHost;
    private final Exports exports = new Exports();
    private final Streams streams;
    private final Calls calls;
    private final AtomicReference<@Nullable Throwable> end = new AtomicReference<>();

    /** The peer's two-way call that a thread is running. */
    @SuppressWarnings("ThreadLocalUsage") // It differs between devices, and is removed after each call.
    private final ThreadLocal<@Nullable Frame> serving = new ThreadLocal<>();

    /** Both streams should be buffered. */
    @SuppressWarnings("this-escape") // The parts only store the reference.
    protected Endpoint(InputStream in, OutputStream out, boolean isHost, ThreadFactory factory) {
        this.in = new DataInputStream(in);
        this.isHost = isHost;
        threads = new ThreadPoolExecutor(
                0, Integer.MAX_VALUE, IDLE_SECONDS, TimeUnit.SECONDS, new SynchronousQueue<>(), factory);
        imports = new Imports(this);
        outbox = new Outbox(this, out);
        streams = new Streams(this, isHost ? 1 : -1);
        calls = new Calls(this);
    }

    /** Runs a {@link Frame#CALL} or {@link Frame#LINK}, and returns the reply. */
    protected abstract Frame serve(Frame call) throws CallFailure;

    /** Takes a {@link Frame#DIED} or {@link Frame#WARNING}, on the reading thread. */
    protected abstract void notice(Frame frame);

    /** The binder for object 0, with a count. */
    protected abstract @Nullable Object manager();

    /** The peer's number for a binder that is its own or the manager; -1 for any other. */
    protected abstract int importedId(Object binder);

    /** A proxy with a count, for the binder in a slot. The slots before it have their values. */
    protected abstract Object newProxy(Imports.Import claim, Frame frame, int index);

    /** Takes a count on a proxy, unless its last has been dropped. */
    protected abstract boolean tryRetain(Object proxy);

    /** Drops a frame's count on a binder. */
    protected abstract void drop(Object binder);

    /** The peer has let go of one of this side's objects. */
    protected abstract void released(int id, Object binder);

    /** The end to read, and the end to write. */
    protected abstract Port[] pipe() throws IOException;

    /** Whether this thread may wait for the peer to read. */
    protected abstract boolean mayWait();

    protected abstract void warn(String message);

    /** Called once, on any thread. */
    protected abstract void ended(Throwable cause);

    /**
     * Sends a call, runs the calls that are nested in it, and returns the reply, which the caller must discard. The call
     * is discarded here.
     */
    public final Frame call(Frame call, @Nullable Limit limit) throws CallFailure {
        Frame outer = serving.get();
        if (outer == null) serving.remove();
        // As on the driver, a call that may be given up starts a chain of its own.
        if (outer != null && limit == null && call.isTwoWay()) call.parent = outer.id;
        Calls.Pending pending = null;
        try {
            pending = calls.begin(call, limit);
            send(call);
        } catch (CallFailure | RuntimeException | Error unsent) {
            if (pending != null) calls.remove(pending);
            discard(call);
            throw unsent;
        }
        Frame mail = calls.await(pending, limit);
        while (mail.kind != Frame.REPLY) {
            answer(mail);
            mail = calls.await(pending, limit);
        }
        if (mail.failure == null) return mail;
        discard(mail);
        throw mail.failure;
    }

    /** Sends a frame without slots, and never waits. */
    public final void post(Frame frame) {
        if (!hasEnded()) outbox.add(frame, false);
    }

    private void send(Frame frame) throws CallFailure {
        try {
            number(frame);
            outbox.add(frame, mayWait());
            for (Slot slot : frame.slots) {
                if (slot.stream != null) threads.execute(slot.stream);
            }
        } finally {
            // Only now may a proxy in it be released.
            discard(frame);
        }
    }

    /** Gives each slot its type and id, or none of them. */
    private void number(Frame frame) throws CallFailure {
        try {
            for (Slot slot : frame.slots) {
                if (slot.value instanceof Port) {
                    streams.open(slot, (Port) slot.value);
                } else if (slot.value != null) {
                    int id = importedId(slot.value);
                    slot.id = id < 0 ? exports.add(slot.value) : id;
                    slot.type = id < 0 ? Slot.SENDERS_BINDER : Slot.RECEIVERS_BINDER;
                }
            }
        } catch (CallFailure refusal) {
            for (Slot slot : frame.slots) takeBack(slot);
            throw refusal;
        }
    }

    private void takeBack(Slot slot) {
        if (slot.stream != null) {
            slot.stream.peerClosed();
            slot.stream.close();
        }
        try {
            if (slot.type == Slot.SENDERS_BINDER) release(slot.id, 1);
        } catch (ProtocolException e) {
            end(e);
        }
    }

    /** Lets go of whatever is still in a frame's slots. */
    public final void discard(Frame frame) {
        for (Slot slot : frame.slots) {
            Object value = slot.value;
            slot.value = null;
            if (value instanceof Port) ((Port) value).close();
            else if (value != null) drop(value);
        }
    }

    /** Reads until the connection ends. */
    public final void readFrames() {
        Frame frame = null;
        try {
            while (!hasEnded()) {
                frame = Frame.read(in);
                receive(frame);
                // It is another thread's now, and must not keep its objects from being collected.
                frame = null;
            }
        } catch (IOException | RuntimeException | Error failure) {
            if (frame != null) discard(frame);
            end(failure);
        }
    }

    private void receive(Frame frame) throws ProtocolException {
        if (frame.kind == Frame.CALL || frame.kind == Frame.LINK) {
            receiveCall(frame);
        } else if (frame.kind == Frame.REPLY) {
            resolve(frame);
            if (!calls.deliver(frame.id, frame)) discard(frame);
        } else if (frame.kind == Frame.RELEASE) {
            release(frame.target, frame.code);
        } else if (frame.kind == Frame.DIED || frame.kind == Frame.WARNING) {
            notice(frame);
        } else {
            streams.receive(frame);
        }
    }

    private void release(int id, int count) throws ProtocolException {
        Object last = exports.release(id, count);
        if (last != null) released(id, last);
    }

    private void receiveCall(Frame call) throws ProtocolException {
        if (isHost) Frame.require(call.kind == Frame.CALL && call.target != 0, "a call that only it can answer");
        call.resolved = call.target == 0 ? manager() : exports.get(call.target);
        weigh(call, call.data.length + CALL_WEIGHT);
        resolve(call);
        if (call.parent != 0 && calls.deliver(call.parent, call)) return;
        if (isHost || call.isTwoWay()) {
            weigh(call, THREAD_WEIGHT);
            answerElsewhere(call);
        } else {
            // The driver takes a one-way call at once, and this keeps those in order whose callers have timed out.
            answer(call);
        }
    }

    private void weigh(Frame call, int weight) throws ProtocolException {
        if (!isHost) return;
        call.weight += weight;
        Frame.require(openWeight.addAndGet(weight) <= MAX_OPEN_WEIGHT, "more calls at once than it can have");
    }

    private void resolve(Frame frame) throws ProtocolException {
        for (int i = 0; i < frame.slots.size(); i++) {
            Slot slot = frame.slots.get(i);
            if (slot.type >= Slot.READABLE) streams.accept(frame, slot);
            else if (slot.id == 0) slot.value = manager();
            else if (slot.type == Slot.RECEIVERS_BINDER) slot.value = exports.get(slot.id);
            else if (slot.id > 0) slot.value = imports.receive(frame, i);
            else throw new ProtocolException("a wrong number for an object");
        }
        if (!frame.slots.isEmpty()) imports.collectIfCrowded();
    }

    final void answerElsewhere(Frame call) {
        threads.execute(new Runnable() {
            @Override
            public void run() {
                answer(call);
            }
        });
    }

    private void answer(Frame call) {
        Frame reply = run(call);
        for (Slot slot : call.slots) {
            if (slot.type == Slot.WRITABLE_FILE && slot.stream != null && call.isTwoWay()) slot.stream.flush();
        }
        try {
            send(addressed(reply, call));
        } catch (CallFailure refusal) {
            if (isHost) warn("A reply was not sent. " + refusal.getMessage());
            outbox.add(addressed(refusal.asReply(), call), mayWait());
        }
    }

    private Frame run(Frame call) {
        Frame outer = serving.get();
        serving.set(call.isTwoWay() ? call : null);
        try {
            return call.failure != null ? call.failure.asReply() : serve(call);
        } catch (CallFailure failure) {
            return failure.asReply();
        } catch (RuntimeException | Error failure) {
            return Frame.ofText(Frame.REPLY, BinderStatusException.UNKNOWN_ERROR, failure.toString());
        } finally {
            if (outer == null) serving.remove();
            else serving.set(outer);
            discard(call);
        }
    }

    private static Frame addressed(Frame reply, Frame call) {
        reply.id = call.id;
        reply.weight = call.weight;
        return reply;
    }

    /** Fails all calls, now and later. Only the first cause counts. */
    public final void end(Throwable cause) {
        if (!end.compareAndSet(null, cause)) return;
        calls.wakeAll();
        exports.end();
        streams.end();
        ended(cause);
    }

    public final boolean hasEnded() {
        return end.get() != null;
    }

    /** Null until the end. */
    public final @Nullable Throwable endCause() {
        return end.get();
    }

    final void requireOpen() throws CallFailure {
        if (hasEnded())
            throw new CallFailure(BinderStatusException.DEAD_OBJECT, "The connection through adb has ended");
    }

    /** On the host, whether a call of the peer's still lacks its reply. */
    protected final boolean isServing() {
        return openWeight.get() > 0 && !hasEnded();
    }

    public final int exportedObjects() {
        return exports.size();
    }

    public final int openStreams() {
        return streams.size();
    }
}
