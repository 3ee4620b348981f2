package io.jbinder.kernel;

import io.jbinder.RemoteException;
import io.jbinder.driver.Device;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.Caller;
import io.jbinder.transport.Payload;
import io.jbinder.transport.TimeLimit;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One Java thread's use of one device. It picks the {@link Conversation} for each call, and only that thread uses it. */
public final class ThreadLink {
    /**
     * Only a thread itself can have the driver forget it, and Java has no hook for a thread's end. So a thread signs off
     * after each of its first uses, and keeps its record only once it has proved busy.
     */
    private static final int USES_BEFORE_STAYING = 256;

    private static final ThreadLocal<ThreadLink[]> LINKS = new ThreadLocal<>();

    /** The object of the public API for this link, if one was made. */
    public @Nullable Object face;

    private final KernelTransport transport;
    private final CallContext context = CallContext.current();
    private final boolean virtual = Thread.currentThread().isVirtual();

    /** On this thread's own OS thread; a virtual thread has none. */
    private @Nullable Conversation own;
    /** The conversation of the call or loop that this thread is in. */
    private @Nullable Conversation active;

    private int ownDepth;
    private int uses;
    private boolean polling;

    private ThreadLink(KernelTransport transport) {
        this.transport = transport;
    }

    static ThreadLink of(KernelTransport transport) {
        ThreadLink[] links = LINKS.get();
        if (links == null) return add(transport, new ThreadLink[0]);
        for (ThreadLink link : links) {
            if (link.transport == transport) return link;
        }
        return add(transport, links);
    }

    private static ThreadLink add(KernelTransport transport, ThreadLink[] links) {
        ThreadLink[] open = new ThreadLink[links.length + 1];
        int count = 0;
        for (ThreadLink link : links) {
            if (!link.transport.isClosed()) open[count++] = link;
        }
        open[count] = new ThreadLink(transport);
        LINKS.set(Arrays.copyOf(open, count + 1));
        return open[count];
    }

    boolean transact(KernelProxy target, int code, Payload data, @Nullable Payload reply, int flags)
            throws RemoteException {
        TimeLimit limit = context.caller().limit;
        if (limit != null && limit.remainingNanos() <= 0) throw CallFailures.timedOut(target, false);
        Conversation current = active;
        // A one-way call never waits, so any conversation will do.
        if (current != null && !current.isHandedOver() && (reply == null || current.limit == limit)) {
            return current.call(target, code, data, reply, flags);
        }
        if (virtual || (limit != null && reply != null)) return transactOnLane(target, code, data, reply, flags);
        Conversation mine = enterOwn();
        active = mine;
        try {
            return mine.call(target, code, data, reply, flags);
        } finally {
            active = current;
            leaveOwn(mine);
        }
    }

    private boolean transactOnLane(KernelProxy target, int code, Payload data, @Nullable Payload reply, int flags)
            throws RemoteException {
        TimeLimit limit = context.caller().limit;
        Conversation outer = active;
        Lane lane = transport.lanes.borrow(limit);
        if (lane == null) throw CallFailures.timedOut(target, false);
        try {
            return enter(lane.conversation, limit).call(target, code, data, reply, flags);
        } finally {
            active = outer;
            transport.lanes.giveBack(lane);
        }
    }

    private Conversation enter(Conversation conversation, @Nullable TimeLimit limit) {
        conversation.context = context;
        conversation.limit = limit;
        active = conversation;
        return conversation;
    }

    private Conversation enterOwn() {
        if (own == null) own = new Conversation(transport, context, null);
        ownDepth++;
        return own;
    }

    private void leaveOwn(Conversation mine) {
        if (ownDepth > 1) {
            ownDepth--;
            return;
        }
        boolean stays = polling || uses == USES_BEFORE_STAYING;
        if (!stays) uses++;
        try {
            if (stays && !mine.isBroken()) return;
            mine.finish(true);
            if (polling) enterLooper(mine);
        } finally {
            ownDepth = 0;
        }
    }

    /**
     * Sends and closes the reply to the two-way call that is being handled, and sets {@link Caller#replySent}; or does
     * nothing if a lane carries the call. This thread must not be waiting for a reply of its own, which the handler's next
     * call would take for its answer.
     */
    public void answerEarly(Payload reply) throws RemoteException {
        Conversation current = active;
        if (current != null && current.lane == null) current.answerEarly(reply);
    }

    /** A conversation for commands that wait for no peer and run no user code. */
    Conversation beginErrand() {
        Conversation current = active;
        if (current != null && !current.isHandedOver()) return current;
        return virtual ? transport.lanes.beginErrand().conversation : enterOwn();
    }

    void endErrand(Conversation conversation) {
        if (conversation == active) return;
        if (conversation.lane != null) transport.lanes.endErrand(conversation.lane);
        else leaveOwn(conversation);
    }

    /** Makes a lane's own thread the one that serves, once the caller has timed out and left. */
    void takeOver(Conversation conversation) {
        enter(conversation, null);
    }

    /** Has the driver forget this thread. */
    public void detach() {
        if (active != null || polling) throw new IllegalStateException("This thread is serving or making a call");
        uses = 0;
        if (own != null) own.finish(true);
    }

    /** Serves until the device is closed. */
    void loop(boolean requested) {
        requireIdle();
        Lane lane = virtual ? transport.lanes.borrow(null) : null;
        Conversation conversation = enter(lane == null ? enterOwn() : lane.conversation, null);
        try {
            transport.pool.serve(conversation, requested);
        } finally {
            active = null;
            if (lane == null) ownDepth--;
            else transport.lanes.giveBack(lane);
        }
    }

    void startPolling() {
        Conversation mine = enterOwn();
        polling = true;
        enterLooper(mine);
        leaveOwn(mine);
    }

    /** Returns whether the driver had anything for this thread within the timeout. */
    public boolean poll(int timeoutMillis) throws RemoteException {
        if (!polling) throw new IllegalStateException("Only the thread that called setupPolling may handle commands");
        requireIdle();
        boolean handled = !transport.isClosed() && serveReady(timeoutMillis);
        if (transport.isClosed()) throw CallFailures.closed(transport);
        return handled;
    }

    private boolean serveReady(int timeoutMillis) throws RemoteException {
        Device device = transport.device;
        Conversation mine = enter(enterOwn(), null);
        device.enter();
        try {
            if (!mine.channel.in.hasNext() && !device.awaitReadable(timeoutMillis)) return false;
            // The driver also signals input for work that turns out to need no word to us.
            mine.serve(Ioctl.READ_IF_READY);
            mine.flush();
            return true;
        } catch (RemoteException | RuntimeException | Error failure) {
            mine.markBroken();
            throw failure;
        } finally {
            device.leave();
            active = null;
            leaveOwn(mine);
        }
    }

    private static void enterLooper(Conversation conversation) {
        conversation.channel.out.enterLooper(false);
        conversation.flush();
    }

    void requireIdle() {
        if (active != null) throw new IllegalStateException("This thread is already serving or making a call");
    }
}
