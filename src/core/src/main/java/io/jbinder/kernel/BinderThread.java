package io.jbinder.kernel;

import io.jbinder.BinderStatusException;
import io.jbinder.DeadObjectException;
import io.jbinder.RemoteException;
import io.jbinder.WireFormat;
import io.jbinder.driver.CommandStream;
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
 * Our side of one {@code binder_thread} of the driver: it does the work of libbinder's {@code IPCThreadState}. The OS
 * thread is the user's own, or an {@link IoctlThread} that makes the ioctls for it.
 *
 * <p>Every wait also serves what arrives, so this class is re-entered from handlers. Two rules keep that safe: nothing
 * in the read buffer is looked at once user code has run, and user code runs only outside {@link Device#enter}.
 *
 * <p>An {@link Error} must not leave it out of step with the driver. The API has checked the stack on the way in, and
 * between sending a transaction and reading its response nothing fails for lack of memory.
 */
final class BinderThread {
    /** In place of a request that its handler still reads. */
    private static final long NO_BUFFER = 0;

    final KernelTransport transport;
    final CommandStream commands;
    final ReceivedBuffers buffers;
    final @Nullable IoctlThread ioctlThread;
    /** The context of the thread that handlers run on. */
    CallContext context;
    /** The limit that the outermost call on an ioctl thread began under. */
    @Nullable
    TimeLimit limit;

    private final Device device;
    /** A call has timed out. Its frames leave their cleanup to the ioctl thread, and keep off the commands. */
    private volatile boolean abandoned;
    /** A wait ended in an unforeseen way, so the next response may belong to another call. */
    private boolean broken;

    private boolean hasCleanup;

    BinderThread(KernelTransport transport, CallContext context, @Nullable IoctlThread ioctlThread) {
        this.transport = transport;
        this.context = context;
        this.ioctlThread = ioctlThread;
        device = transport.device;
        commands = new CommandStream(device);
        buffers = new ReceivedBuffers(this);
    }

    /** {@code reply} is null just for a one-way call. Returns false for an unknown code. */
    boolean transact(KernelProxy target, int code, Payload data, @Nullable Payload reply, int flags)
            throws RemoteException {
        OutgoingObjects objects = OutgoingObjects.of(data, transport);
        int size = data.size();
        boolean queued = false;
        Return response = null;
        int errno = 0;
        device.enter();
        try {
            buffers.freeDeferred();
            objects.writeOffsets(commands.out);
            commands.out.transaction(target.handle.number, code, flags, data.address(), size);
            queued = true;
            TimeLimit timeout = reply == null ? null : limit;
            // The caller has its parcel back after a timeout, so the driver must have copied it by then.
            if (timeout != null) talkWithDriver(Ioctl.WRITE, null);
            response = waitForResponse(reply != null, timeout);
            if (response == null) {
                cleanUpLater(() -> discardReply(objects));
                throw CallFailures.timedOut(target, true);
            }
            if (response == Return.REPLY && reply != null) {
                flags = commands.in.flags();
                buffers.receiveReply(reply);
            } else if (response == Return.FAILED_REPLY) {
                errno = control(Ioctl.EXTENDED_ERROR);
            }
        } finally {
            Reference.reachabilityFence(data);
            device.leave();
            if (response != null || !isAbandoned()) {
                if (response == null && !commands.out.withdrawTransaction() && queued) broken = true;
                flushCommands();
                objects.release();
            }
        }
        if (response == Return.REPLY && reply != null) {
            return (flags & Transaction.STATUS_CODE) == 0 || readStatus(target, reply);
        }
        if (response == Return.DEAD_REPLY && reply != null && !target.isContextManager() && reaches(target)) {
            throw CallFailures.threadExited(target);
        }
        if (response == Return.DEAD_REPLY || response == Return.FAILED_REPLY || response == Return.FROZEN_REPLY) {
            size += objects.buffersSize;
            throw CallFailures.of(response, errno, target, size, reply == null, objects.hasDescriptors());
        }
        target.onewaySent(response == Return.ONEWAY_SPAM_SUSPECT);
        return true;
    }

    /**
     * BR_DEAD_REPLY also ends a two-way call whose serving thread made a BINDER_THREAD_EXIT. A one-way call gets it
     * only if the process is dead, and does not wait.
     */
    private boolean reaches(KernelProxy target) {
        try (Payload ping = new Payload(WireFormat.DEFAULT, FlatLayout.INSTANCE)) {
            return transact(target, KernelProxy.PING, ping, null, Transaction.ONE_WAY);
        } catch (RemoteException failure) {
            return !(failure instanceof DeadObjectException);
        }
    }

    private static boolean readStatus(KernelProxy target, Payload reply) throws RemoteException {
        int status = BinderStatusException.UNKNOWN_ERROR;
        if (reply.size() >= Integer.BYTES && reply.objects().count() == 0) status = reply.readInt();
        reply.clear();
        if (status == BinderStatusException.UNKNOWN_TRANSACTION) return false;
        if (status != 0) throw CallFailures.ofStatus(target, status);
        return true;
    }

    private void discardReply(OutgoingObjects objects) throws RemoteException {
        try {
            if (waitForResponse(true, null) == Return.REPLY) buffers.discard();
        } finally {
            objects.release();
        }
    }

    /**
     * Frees a request and, unless it is one-way, sends and closes {@code reply}.
     *
     * @param status what to send if {@code reply} is null
     */
    void sendReply(long request, int flags, @Nullable Payload reply, OutgoingObjects objects, int status)
            throws RemoteException {
        if (isAbandoned()) {
            cleanUpLater(() -> sendReply(request, flags, reply, objects, status));
            return;
        }
        // BC_FREE_BUFFER lets the next one-way call through, and the caller's next call needs the room.
        if (request != NO_BUFFER) buffers.free(request);
        if ((flags & Transaction.ONE_WAY) != 0) return;
        try (reply) {
            objects.writeOffsets(commands.out);
            if (reply == null) commands.replyWithStatus(status);
            else commands.out.reply(flags & Transaction.CLEAR_BUF, reply.address(), reply.size());
            waitForResponse(false, null);
        } catch (RemoteException | RuntimeException | Error failure) {
            // BINDER_THREAD_EXIT is then the only way to tell the caller.
            commands.out.withdrawTransaction();
            broken = true;
            throw failure;
        } finally {
            objects.release();
        }
    }

    /** Sends and closes the reply to the current call, whose handler goes on. */
    void sendReplyEarly(Payload reply) throws RemoteException {
        OutgoingObjects objects = OutgoingObjects.of(reply, transport);
        context.caller().sentBytes = reply.size();
        context.caller().replySent = true;
        device.enter();
        try {
            sendReply(NO_BUFFER, 0, reply, objects, 0);
        } finally {
            device.leave();
        }
    }

    /** Reads until a call ends, serving whatever comes first. Returns null if {@code timeout} passed. */
    private @Nullable Return waitForResponse(boolean wantsReply, @Nullable TimeLimit timeout) throws RemoteException {
        ReturnReader in = commands.in;
        while (true) {
            if (isAbandoned()) return null;
            if (!in.hasNext()) talkWithDriver(Ioctl.READ, timeout);
            if (isAbandoned()) return null;
            if (in.skipCompletion()) {
                if (!wantsReply) return Return.TRANSACTION_COMPLETE;
                if (!in.hasNext() && transport.isRustDriver) CallFailures.checkForDroppedReply(transport);
            }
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
                default -> executeCommand(command);
            }
        }
    }

    /** Reads once, unless something is left from the last read, and handles all of it. */
    void getAndExecuteCommands(Ioctl read) throws RemoteException {
        if (!commands.in.hasNext()) talkWithDriver(read, null);
        while (commands.in.hasNext()) {
            Return command = commands.in.next();
            if (transport.drain.hasBegun() && refuse(command)) continue;
            if (command == Return.TRANSACTION) Dispatcher.serve(this, false);
            else executeCommand(command);
        }
    }

    /** Returns whether there is something to handle. Only one thread of a device at a time may ask. */
    boolean readIfReady() throws RemoteException {
        if (!commands.in.hasNext()) talkWithDriver(Ioctl.READ_IF_READY, null);
        return commands.in.hasNext();
    }

    /** Turns a two-way call away during a shutdown. The sender of a one-way call has been told that it will run. */
    private boolean refuse(Return command) throws RemoteException {
        if (command != Return.TRANSACTION && command != Return.TRANSACTION_SEC_CTX) return false;
        if ((commands.in.flags() & Transaction.ONE_WAY) != 0) {
            transport.drain.noteOneway();
            return false;
        }
        buffers.discard();
        sendReply(NO_BUFFER, 0, null, OutgoingObjects.EMPTY, BinderStatusException.DEAD_OBJECT);
        return true;
    }

    private void executeCommand(Return command) throws RemoteException {
        ReturnReader in = commands.in;
        switch (command) {
            case TRANSACTION -> Dispatcher.serve(this, false);
            case TRANSACTION_SEC_CTX -> Dispatcher.serve(this, true);
            case INCREFS -> commands.out.ackRef(false, in.nodeId(), in.nodeCookie());
            case ACQUIRE -> {
                transport.nodes.acquire(in.nodeId());
                commands.out.ackRef(true, in.nodeId(), in.nodeCookie());
            }
            case RELEASE -> transport.nodes.release(in.nodeId());
            case SPAWN_LOOPER -> transport.pool.spawn();
            case DEAD_BINDER -> Dispatcher.reportDeath(this, in.deathCookie());
            case FROZEN_BINDER -> Dispatcher.reportFreezing(this, in.freezeCookie(), in.isFrozen());
            case REPLY -> buffers.discard();
            case ERROR -> throw new BinderStatusException(in.error(), "The driver reported an error");
            default -> {} // BR_NOOP, BR_CLEAR_*_DONE, and BR_DECREFS, since a weak count keeps nothing.
        }
    }

    private void talkWithDriver(Ioctl ioctl, @Nullable TimeLimit timeout) throws RemoteException {
        if (broken && !device.isClosing()) throw new RemoteException("An earlier failure cut off this thread's calls");
        int result;
        if (ioctlThread == null || ioctlThread.isCurrent()) {
            result = ioctl.applyAsInt(commands);
        } else if (ioctlThread.run(ioctl, timeout)) {
            result = ioctlThread.result();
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
    int flushCommands() {
        return commands.out.isEmpty() ? 0 : control(Ioctl.WRITE);
    }

    /** Runs an operation that does not wait for a peer, on the OS thread that the driver knows. */
    int control(ToIntFunction<CommandStream> operation) {
        if (device.isClosing()) return Device.CLOSED;
        device.enter();
        try {
            if (ioctlThread == null || ioctlThread.isCurrent()) return operation.applyAsInt(commands);
            ioctlThread.run(operation, null);
            return ioctlThread.result();
        } finally {
            device.leave();
        }
    }

    /** Whether the current thread has timed out, and left this to the ioctl thread. */
    boolean isAbandoned() {
        return ioctlThread != null && abandoned && !ioctlThread.isCurrent();
    }

    private void cleanUpLater(Cleanup cleanup) {
        if (ioctlThread == null) throw new IllegalStateException("Only a call on an ioctl thread can time out");
        // The first cleanup covers the read that is under way. A later one that entered now would stay in the device
        // while those before it run handlers, and close would wait for them.
        boolean first = !hasCleanup;
        if (first) device.enter();
        try {
            ioctlThread.addCleanup(() -> cleanUp(cleanup, first));
        } catch (OutOfMemoryError heapIsFull) {
            if (first) device.leave();
            broken = true;
            throw heapIsFull;
        }
        hasCleanup = true;
    }

    private void cleanUp(Cleanup cleanup, boolean entered) {
        if (!entered) device.enter();
        try {
            transport.threadState().serveAbandoned(this);
            cleanup.run();
            flushCommands();
        } catch (RemoteException | RuntimeException | Error failure) {
            broken = true;
            if (!device.isClosing()) Support.warn("Could not finish a call that had timed out", failure);
        } finally {
            device.leave();
        }
    }

    /** Gets ready for another call, with a BINDER_THREAD_EXIT if {@code exit} or if the thread is broken. */
    void finish(boolean exit) {
        if (broken) drainUnread();
        if (exit || broken) {
            flushCommands();
            control(Ioctl.EXIT_THREAD);
        }
        broken = false;
        hasCleanup = false;
        if (abandoned) abandoned = false;
    }

    /**
     * BINDER_THREAD_EXIT drops the work that is still queued in the driver. What was read is ours to free and count.
     */
    private void drainUnread() {
        device.enter();
        try {
            while (commands.in.hasNext()) {
                Return command = commands.in.next();
                switch (command) {
                    case TRANSACTION, TRANSACTION_SEC_CTX -> buffers.discard();
                    case REPLY, INCREFS, ACQUIRE, RELEASE, SPAWN_LOOPER -> executeCommand(command);
                    default -> {}
                }
            }
        } catch (RemoteException closed) {
            // The driver has freed everything.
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

    private interface Cleanup {
        void run() throws RemoteException;
    }
}
