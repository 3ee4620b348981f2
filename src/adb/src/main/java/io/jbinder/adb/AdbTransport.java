package io.jbinder.adb;

import io.jbinder.BinderStatusException;
import io.jbinder.CallObserver;
import io.jbinder.DeadObjectException;
import io.jbinder.DescriptorsRefusedException;
import io.jbinder.IBinder;
import io.jbinder.OnewaySpaceFullException;
import io.jbinder.RemoteException;
import io.jbinder.TransactionTimeoutException;
import io.jbinder.TransactionTooLargeException;
import io.jbinder.WireFormat;
import io.jbinder.adb.protocol.CallFailure;
import io.jbinder.adb.protocol.Endpoint;
import io.jbinder.adb.protocol.Frame;
import io.jbinder.adb.protocol.Imports;
import io.jbinder.adb.protocol.Port;
import io.jbinder.memory.Entry;
import io.jbinder.sys.RateLimit;
import io.jbinder.sys.Support;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.DeathLinks;
import io.jbinder.transport.LocalObject;
import io.jbinder.transport.ObjectLayout;
import io.jbinder.transport.Payload;
import io.jbinder.transport.TimeLimit;
import io.jbinder.transport.Transport;
import java.io.IOException;
import java.net.ProtocolException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/** The host's end of the relay, on core's seam. */
final class AdbTransport extends Endpoint implements Transport {
    private static final int FLAGS = IBinder.FLAG_ONEWAY | IBinder.FLAG_CLEAR_BUF | IBinder.FLAG_UPDATE_TXN;
    private static final long FINISH_POLL_NANOS = 5_000_000;

    /** The end that {@link AdbDevice#close} makes. */
    static final class Closed extends IOException {
        private static final long serialVersionUID = 1;
    }

    final AdbProxy manager = new AdbProxy(this, null);
    final DeathLinks links = new DeathLinks(threads);
    final CountDownLatch end = new CountDownLatch(1);

    private final AdbDevice device;
    private final AgentConnection agent;
    private final @Nullable CallObserver observer;
    private final AdbLayout layout = new AdbLayout(this);
    private final RateLimit warnings = new RateLimit();
    private volatile boolean finishing;

    AdbTransport(AdbDevice device, AgentConnection agent, @Nullable CallObserver observer) {
        super(agent.in(), agent.out(), true, task -> Support.daemon("jbinder-adb", task));
        this.device = device;
        this.agent = agent;
        this.observer = observer;
    }

    boolean transact(AdbProxy target, int code, Payload request, @Nullable Payload reply, int flags)
            throws RemoteException {
        Frame call = new Frame(Frame.CALL, target.number(), code);
        call.flags = flags & FLAGS;
        Frame answer = exchange(target, call, request);
        try {
            if (answer.code == BinderStatusException.UNKNOWN_TRANSACTION) return false;
            if (answer.code != Frame.OK) throw failure(target, call, answer);
            if (reply == null) return true;
            layout.unpack(answer, reply);
            if ((flags & IBinder.FLAG_CLEAR_BUF) != 0) reply.markSensitive();
            return true;
        } finally {
            discard(answer);
        }
    }

    private Frame exchange(AdbProxy target, Frame call, @Nullable Payload request) throws RemoteException {
        if (!target.isAlive()) throw dead(target);
        TimeLimit limit = CallContext.current().caller().limit;
        try {
            if (request != null) layout.pack(request, call);
            return call(call, limit == null ? null : limit::remainingNanos);
        } catch (CallFailure failure) {
            String message = "Call " + call.code + " to " + target + " failed. " + failure.getMessage();
            if (failure.status == BinderStatusException.TIMED_OUT) throw new TransactionTimeoutException(message);
            throw exception(target, failure.status, message);
        } finally {
            discard(call);
        }
    }

    private RemoteException failure(AdbProxy target, Frame call, Frame answer) {
        String what = "Call " + call.code + " to " + target;
        if (answer.code == BinderStatusException.DEAD_OBJECT) target.markDead();
        boolean refused = answer.code == BinderStatusException.FAILED_TRANSACTION;
        if (refused && !call.isTwoWay()) {
            return new OnewaySpaceFullException(what + " was not delivered. Android gives no cause; as a rule, one-way"
                    + " calls that the receiver has not handled fill its buffer.");
        }
        String why = refused ? "The driver refused it, or the receiver is frozen" : Adb.printable(answer.text());
        return exception(target, answer.code, what + " failed" + (why.isEmpty() ? "" : ". " + why));
    }

    private RemoteException exception(AdbProxy target, int status, String message) {
        return switch (status) {
            case BinderStatusException.DEAD_OBJECT -> dead(target);
            case BinderStatusException.FDS_NOT_ALLOWED -> new DescriptorsRefusedException(message);
            case Frame.TOO_LARGE -> new TransactionTooLargeException(message);
            default -> new BinderStatusException(status, message);
        };
    }

    private DeadObjectException dead(AdbProxy target) {
        Throwable cause = endCause();
        if (cause != null) return new DeadObjectException(explain(cause));
        return new DeadObjectException(
                target.isContextManager()
                        ? "No service manager runs on " + name() + ". Wait until it has booted."
                        : "The process behind " + target + " has died");
    }

    private String explain(Throwable end) {
        if (end instanceof Closed) return this + " is closed";
        if (end instanceof ProtocolException) {
            return "The connection to " + name() + " was ended, since the device sent " + end.getMessage() + ".";
        }
        String lastWords = end instanceof IOException ? agent.lastWords() : end.toString();
        return "The connection to " + name() + " has ended" + (lastWords.isEmpty() ? "" : " (" + lastWords + ")")
                + ". Check the cable and 'adb devices', and connect again.";
    }

    /** The notice comes first, since the death may overtake the answer. */
    void link(AdbProxy target, Runnable notice) throws RemoteException {
        if (!links.add(target, notice)) throw dead(target);
        try {
            Frame link = new Frame(Frame.LINK, target.number(), 0);
            Frame answer = exchange(target, link, null);
            discard(answer);
            if (answer.code != Frame.OK) throw failure(target, link, answer);
        } catch (RemoteException failure) {
            if (links.remove(target, notice)) throw failure;
        }
    }

    @Override
    protected void notice(Frame frame) {
        if (frame.kind == Frame.WARNING) {
            warn("The agent on " + name() + " says: " + Adb.printable(frame.text()));
        } else if ((frame.target == 0 ? manager : imports.find(frame.target)) instanceof AdbProxy proxy) {
            proxy.markDead();
            links.die(proxy);
        }
    }

    @Override
    protected void ended(Throwable cause) {
        if (cause instanceof ProtocolException) warn(explain(cause));
        agent.hangUp();
        links.die();
        end.countDown();
    }

    @Override
    protected Frame serve(Frame call) throws CallFailure {
        if (!(call.resolved instanceof LocalObject target)) throw new IllegalStateException("No such object");
        if (finishing && call.isTwoWay() && call.parent == 0) {
            throw new CallFailure(BinderStatusException.DEAD_OBJECT, this + " is shutting down");
        }
        CallContext context = CallContext.current();
        int flags = call.flags & FLAGS;
        context.pushCall(this, call.pid, call.uid);
        try (Payload data = new Payload(knownFormat(), layout)) {
            layout.unpack(call, data);
            try (Payload reply = target.serve(context, call.code, data, flags)) {
                return replyWith(call, reply);
            } catch (CallFailure refusal) {
                warn("A reply was not sent. " + refusal.getMessage());
                throw refusal;
            } catch (Throwable failure) {
                try (Payload reply = data.blank()) {
                    int status = target.explain(failure, call.code, flags, reply);
                    return status == Frame.OK ? replyWith(call, reply) : new Frame(Frame.REPLY, 0, status);
                }
            }
        } finally {
            context.pop();
        }
    }

    private Frame replyWith(Frame call, Payload reply) throws CallFailure {
        Frame answer = new Frame(Frame.REPLY, 0, Frame.OK);
        try {
            if (call.isTwoWay()) layout.pack(reply, answer);
            return answer;
        } catch (CallFailure | RuntimeException | Error failure) {
            discard(answer);
            throw failure;
        }
    }

    /** Returns false if the time was up first. */
    boolean finishCalls(Duration timeout) {
        if (CallContext.current().caller().transport() == this) {
            throw new IllegalStateException(
                    "A handler cannot shut down its own device, since it would wait for itself");
        }
        finishing = true;
        TimeLimit limit = TimeLimit.after(timeout);
        while (isServing()) {
            if (limit.remainingNanos() <= 0) return false;
            Support.park(this, FINISH_POLL_NANOS);
        }
        try {
            // The agent has read every reply once it answers this.
            discard(call(new Frame(Frame.CALL, 0, IBinder.PING_TRANSACTION), limit::remainingNanos));
            return true;
        } catch (CallFailure failure) {
            return hasEnded();
        }
    }

    int liveProxies() {
        return imports.size();
    }

    @Override
    protected AdbProxy manager() {
        manager.retain();
        return manager;
    }

    @Override
    protected int importedId(Object binder) {
        return binder instanceof AdbProxy proxy ? proxy.number() : -1;
    }

    @Override
    protected Object newProxy(Imports.Import claim, Frame frame, int index) {
        return new AdbProxy(this, claim);
    }

    @Override
    protected boolean tryRetain(Object proxy) {
        return ((AdbProxy) proxy).tryRetain();
    }

    @Override
    protected void drop(Object binder) {
        ((Entry) binder).drop();
    }

    @Override
    protected void released(int id, Object binder) {}

    @Override
    protected Port[] pipe() throws IOException {
        return HostPort.pipe();
    }

    @Override
    protected boolean mayWait() {
        return !Thread.currentThread().isVirtual() && CallContext.current().caller().limit == null;
    }

    @Override
    protected void warn(String message) {
        warnings.warn(message, null);
    }

    @Override
    public WireFormat format() {
        return device.format();
    }

    @Override
    public WireFormat knownFormat() {
        return device.formatSoFar();
    }

    @Override
    public ObjectLayout layout() {
        return layout;
    }

    @Override
    public String name() {
        return device.name();
    }

    @Override
    public AutoCloseable owner() {
        return device;
    }

    @Override
    public @Nullable CallObserver observer() {
        return observer;
    }

    @Override
    public String toString() {
        return device.toString();
    }
}
