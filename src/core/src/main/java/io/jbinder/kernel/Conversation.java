package io.jbinder.kernel;

import io.jbinder.BinderStatusException;
import io.jbinder.DeadObjectException;
import io.jbinder.RemoteException;
import io.jbinder.WireFormat;
import io.jbinder.driver.Channel;
import io.jbinder.driver.Device;
import io.jbinder.driver.Return;
import io.jbinder.driver.ReturnReader;
import io.jbinder.driver.Transaction;
import io.jbinder.sys.Errno;
import io.jbinder.sys.Support;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.Payload;
import io.jbinder.transport.TimeLimit;
import java.lang.ref.Reference;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * What one OS thread says to the driver and hears back. That thread is the user's own, or a {@link Lane} that makes the
 * ioctls for it.
 *
 * <p>Every wait also serves what arrives, so this class is re-entered from handlers. Two rules keep that safe: nothing
 * in the read buffer is looked at once user code has run, and user code runs only outside {@link Device#enter}.
 *
 * <p>An {@link Error} must not leave it out of step with the driver. The API has checked the stack on the way in, and
 * between sending a transaction and reading its answer nothing fails for want of memory.
 */
final class Conversation {
    /** In place of a request that its handler still reads. */
    private static final long KEPT = 0;

    final KernelTransport transport;
    final Channel channel;
    final Deliveries deliveries;
    final @Nullable Lane lane;
    /** The context of the thread that handlers run on. */
    CallContext context;
    /** The limit that the outermost call on a lane began under. */
    @Nullable
    TimeLimit limit;

    private final Device device;
    /** A call has timed out. Its frames hand what they have left to the lane, and keep off the channel. */
    private volatile boolean abandoned;
    /** A wait ended in an unforeseen way, so the next answer may belong to another call. */
    private boolean broken;

    private boolean hasRemainder;

    Conversation(KernelTransport transport, CallContext context, @Nullable Lane lane) {
        this.transport = transport;
        this.context = context;
        this.lane = lane;
        device = transport.device;
        channel = new Channel(device);
        deliveries = new Deliveries(this);
    }

    /** {@code reply} is null just for a one-way call. Returns false for an unknown code. */
    boolean call(KernelProxy target, int code, Payload data, @Nullable Payload reply, int flags)
            throws RemoteException {
        Shipment shipment = Shipment.of(data, transport);
        int size = data.size();
        boolean queued = false;
        Return answer = null;
        int errno = 0;
        device.enter();
        try {
            deliveries.freeDeferred();
            shipment.listIn(channel.out);
            channel.out.transaction(target.handle.number, code, flags, data.address(), size);
            queued = true;
            TimeLimit timeout = reply == null ? null : limit;
            // The caller has its parcel back after a timeout, so the driver must have copied it by then.
            if (timeout != null) exchange(Ioctl.WRITE, null);
            answer = await(reply != null, timeout);
            if (answer == null) {
                handOver(() -> discardReply(shipment));
                throw CallFailures.timedOut(target, true);
            }
            if (answer == Return.REPLY && reply != null) {
                flags = channel.in.flags();
                deliveries.showReply(reply);
            } else if (answer == Return.FAILED_REPLY) {
                errno = control(Ioctl.EXTENDED_ERROR);
            }
        } finally {
            Reference.reachabilityFence(data);
            device.leave();
            if (answer != null || !isHandedOver()) {
                if (answer == null && !channel.out.withdrawTransaction() && queued) broken = true;
                flush();
                shipment.release();
            }
        }
        if (answer == Return.REPLY && reply != null) {
            return (flags & Transaction.STATUS_CODE) == 0 || readStatus(target, code, reply);
        }
        if (answer == Return.DEAD_REPLY && reply != null && !target.isContextManager() && reaches(target)) {
            throw CallFailures.threadExited(target);
        }
        if (answer == Return.DEAD_REPLY || answer == Return.FAILED_REPLY || answer == Return.FROZEN_REPLY) {
            size += shipment.buffersSize;
            throw CallFailures.of(answer, errno, target, size, reply == null, shipment.hasDescriptors());
        }
        if (answer == Return.ONEWAY_SPAM_SUSPECT) transport.owner.reportSpam(target);
        return true;
    }

    /**
     * BR_DEAD_REPLY also ends a two-way call whose serving thread made a BINDER_THREAD_EXIT. A one-way call gets it only
     * if the process is dead, and does not wait.
     */
    private boolean reaches(KernelProxy target) {
        try (Payload ping = new Payload(WireFormat.DEFAULT, FlatLayout.INSTANCE)) {
            return call(target, KernelProxy.PING, ping, null, Transaction.ONE_WAY);
        } catch (RemoteException failure) {
            return !(failure instanceof DeadObjectException);
        }
    }

    private static boolean readStatus(KernelProxy target, int code, Payload reply) throws RemoteException {
        int status = BinderStatusException.UNKNOWN_ERROR;
        if (reply.size() >= Integer.BYTES && reply.objects().count() == 0) status = reply.readInt();
        reply.clear();
        if (status == BinderStatusException.UNKNOWN_TRANSACTION) return false;
        if (status != 0) throw CallFailures.ofStatus(target, code, status);
        return true;
    }

    private void discardReply(Shipment shipment) throws RemoteException {
        try {
            if (await(true, null) == Return.REPLY) deliveries.discard();
        } finally {
            shipment.release();
        }
    }

    /**
     * Frees a request and, unless it is one-way, sends and closes {@code reply}.
     *
     * @param status what to send if {@code reply} is null
     */
    void answer(long request, int flags, @Nullable Payload reply, Shipment shipment, int status)
            throws RemoteException {
        if (isHandedOver()) {
            handOver(() -> answer(request, flags, reply, shipment, status));
            return;
        }
        // The next one-way call is released by this free, and the caller's next call needs the room.
        if (request != KEPT) deliveries.free(request);
        if ((flags & Transaction.ONE_WAY) != 0) return;
        try (reply) {
            shipment.listIn(channel.out);
            if (reply == null) channel.replyWithStatus(status);
            else channel.out.reply(flags & Transaction.CLEAR_BUF, reply.address(), reply.size());
            await(false, null);
        } catch (RemoteException | RuntimeException | Error failure) {
            // Signing off is then the only way to tell the caller.
            channel.out.withdrawTransaction();
            broken = true;
            throw failure;
        } finally {
            shipment.release();
        }
    }

    /** Sends and closes the reply to the call in hand, whose handler goes on. */
    void answerEarly(Payload reply) throws RemoteException {
        Shipment shipment = Shipment.of(reply, transport);
        context.caller().replySent = true;
        device.enter();
        try {
            answer(KEPT, 0, reply, shipment, 0);
        } finally {
            device.leave();
        }
    }

    /** Reads until a call ends, serving whatever comes first. Returns null if {@code timeout} passed. */
    private @Nullable Return await(boolean wantsReply, @Nullable TimeLimit timeout) throws RemoteException {
        ReturnReader in = channel.in;
        while (true) {
            if (isHandedOver()) return null;
            if (!in.hasNext()) exchange(Ioctl.READ, timeout);
            if (isHandedOver()) return null;
            if (in.skipCompletion() && !wantsReply) return Return.TRANSACTION_COMPLETE;
            if (!in.hasNext()) continue;
            Return command = in.next();
            if (command == Return.REPLY && wantsReply) return command;
            switch (command) {
                case TRANSACTION_COMPLETE, ONEWAY_SPAM_SUSPECT, TRANSACTION_PENDING_FROZEN -> {
                    if (!wantsReply) return command;
                }
                case DEAD_REPLY, FAILED_REPLY, FROZEN_REPLY -> {
                    return command;
                }
                default -> handle(command);
            }
        }
    }

    /** Reads once, unless something is left from the last read, and handles all of it. */
    void serve(Ioctl read) throws RemoteException {
        if (!channel.in.hasNext()) exchange(read, null);
        while (channel.in.hasNext()) {
            Return command = channel.in.next();
            if (command == Return.TRANSACTION) Dispatcher.serve(this, false);
            else handle(command);
        }
    }

    private void handle(Return command) throws RemoteException {
        ReturnReader in = channel.in;
        switch (command) {
            case TRANSACTION -> Dispatcher.serve(this, false);
            case TRANSACTION_SEC_CTX -> Dispatcher.serve(this, true);
            case INCREFS -> channel.out.countDone(false, in.nodeId(), in.nodeCookie());
            case ACQUIRE -> {
                transport.nodes.acquire(in.nodeId());
                channel.out.countDone(true, in.nodeId(), in.nodeCookie());
            }
            case RELEASE -> transport.nodes.release(in.nodeId());
            case SPAWN_LOOPER -> transport.pool.spawn();
            case DEAD_BINDER -> Dispatcher.reportDeath(this, in.deathCookie());
            case FROZEN_BINDER -> Dispatcher.reportFreezing(this, in.freezeCookie(), in.isFrozen());
            case REPLY -> deliveries.discard();
            case ERROR -> throw new BinderStatusException(in.error(), "The driver reported an error");
            default -> {} // Acknowledgements, and weak counts, which keep nothing.
        }
    }

    private void exchange(Ioctl ioctl, @Nullable TimeLimit timeout) throws RemoteException {
        if (broken && !device.isClosing()) throw new RemoteException("An earlier failure cut off this thread's calls");
        int result;
        if (lane == null || lane.isCurrent()) {
            result = ioctl.applyAsInt(channel);
        } else if (lane.run(ioctl, timeout)) {
            result = lane.result();
        } else {
            abandoned = true;
            return;
        }
        if (result == Device.CLOSED) throw CallFailures.closed(transport);
        if (result < 0) {
            throw new RemoteException("The driver of " + transport.path + " failed: " + Errno.describe(-result));
        }
    }

    /** Sends what is queued. Returns 0 or a negative errno. */
    int flush() {
        return channel.out.isEmpty() ? 0 : control(Ioctl.WRITE);
    }

    /** Runs an operation that does not wait for a peer, on this conversation's OS thread. */
    int control(ToIntFunction<Channel> operation) {
        if (device.isClosing()) return Device.CLOSED;
        device.enter();
        try {
            if (lane == null || lane.isCurrent()) return operation.applyAsInt(channel);
            lane.run(operation, null);
            return lane.result();
        } finally {
            device.leave();
        }
    }

    /** Whether the current thread has left this conversation to its lane. */
    boolean isHandedOver() {
        return lane != null && abandoned && !lane.isCurrent();
    }

    private void handOver(Remainder remainder) {
        if (lane == null) throw new IllegalStateException("Only a lane can time out");
        // The first remainder covers the read that is under way. A later one that entered now would stay in the device
        // while those before it run handlers, and close would wait for them.
        boolean first = !hasRemainder;
        if (first) device.enter();
        try {
            lane.post(() -> finishAlone(remainder, first));
        } catch (OutOfMemoryError heapIsFull) {
            if (first) device.leave();
            broken = true;
            throw heapIsFull;
        }
        hasRemainder = true;
    }

    private void finishAlone(Remainder remainder, boolean entered) {
        if (!entered) device.enter();
        try {
            transport.link().takeOver(this);
            remainder.run();
            flush();
        } catch (RemoteException | RuntimeException | Error failure) {
            broken = true;
            if (!device.isClosing()) Support.warn("Could not finish a call that had timed out", failure);
        } finally {
            device.leave();
        }
    }

    /** Makes the conversation fit for another call. The driver forgets the thread if {@code exit}, or if it must. */
    void finish(boolean exit) {
        if (broken) salvage();
        if (exit || broken) {
            flush();
            control(Ioctl.EXIT_THREAD);
        }
        broken = false;
        hasRemainder = false;
        if (abandoned) abandoned = false;
    }

    /** The driver takes back what it has not delivered. What was read is ours to free and count. */
    private void salvage() {
        device.enter();
        try {
            while (channel.in.hasNext()) {
                Return command = channel.in.next();
                switch (command) {
                    case TRANSACTION, TRANSACTION_SEC_CTX -> deliveries.discard();
                    case REPLY, INCREFS, ACQUIRE, RELEASE, SPAWN_LOOPER -> handle(command);
                    default -> {}
                }
            }
        } catch (RemoteException closed) {
            // The driver's books are gone.
        } finally {
            device.leave();
        }
    }

    boolean isBroken() {
        return broken;
    }

    void markBroken() {
        broken = true;
    }

    private interface Remainder {
        void run() throws RemoteException;
    }
}
