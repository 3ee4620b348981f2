package io.jbinder.adb.agent;

import android.os.Binder;
import android.os.IBinder;
import android.os.Parcel;
import android.os.RemoteException;
import com.android.internal.os.BinderInternal;
import io.jbinder.BinderStatusException;
import io.jbinder.adb.protocol.CallFailure;
import io.jbinder.adb.protocol.Endpoint;
import io.jbinder.adb.protocol.Frame;
import io.jbinder.adb.protocol.Imports;
import io.jbinder.adb.protocol.Port;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Makes the host's calls on the phone's driver. It knows no interface. */
final class PhoneEndpoint extends Endpoint {
    private static final long TICK_NANOS = 1_000_000_000;
    private static final int MOST_TICKS_BETWEEN_COLLECTIONS = 16;

    private final Map<Integer, DeathLink> links = new ConcurrentHashMap<>();
    private volatile @Nullable IBinder manager;
    /** Whether objects have come or gone since the last collection. */
    private volatile boolean stirred;

    PhoneEndpoint(InputStream in, OutputStream out) {
        super(in, out, false, Executors.defaultThreadFactory());
    }

    void run() {
        threads.execute(new Runnable() {
            @Override
            public void run() {
                collectGarbage();
            }
        });
        readFrames();
    }

    /** Java lets go of a proxy, and learns that a binder has no more clients, only in a collection. */
    private void collectGarbage() {
        for (int ticks = 1; !hasEnded(); ticks++) {
            LockSupport.parkNanos(TICK_NANOS);
            if (stirred) ticks = 1;
            // After 1, 2, 4, 8 and 16 seconds of quiet, and from then on only while there is something to find.
            boolean due = ticks <= MOST_TICKS_BETWEEN_COLLECTIONS
                    ? Integer.bitCount(ticks) == 1
                    : ticks % MOST_TICKS_BETWEEN_COLLECTIONS == 0 && imports.size() > 0;
            stirred = false;
            if (due) imports.collect();
        }
    }

    @Override
    protected Frame serve(Frame call) throws CallFailure {
        IBinder target = (IBinder) call.resolved;
        if (target == null) return new Frame(Frame.REPLY, 0, BinderStatusException.DEAD_OBJECT);
        if (call.kind == Frame.LINK) return new Frame(Frame.REPLY, 0, link(call.target, target));
        Parcel data = Parcel.obtain();
        Parcel reply = Parcel.obtain();
        try {
            Parcels.join(call, data);
            try {
                if (!target.transact(call.code, data, reply, call.flags)) {
                    return new Frame(Frame.REPLY, 0, BinderStatusException.UNKNOWN_TRANSACTION);
                }
            } catch (RemoteException | RuntimeException | OutOfMemoryError thrown) {
                String message = thrown.getMessage();
                return Frame.ofText(Frame.REPLY, Statuses.of(thrown, target), message == null ? "" : message);
            }
            return split(reply);
        } finally {
            data.recycle();
            reply.recycle();
            // Android 11 would keep the reply's buffer until this thread's next call.
            Binder.flushPendingCommands();
        }
    }

    private Frame split(Parcel reply) throws CallFailure {
        Frame answer = new Frame(Frame.REPLY, 0, Frame.OK);
        try {
            Parcels.split(reply, answer);
            return answer;
        } catch (CallFailure | RuntimeException failure) {
            discard(answer);
            throw failure;
        }
    }

    private int link(int id, IBinder target) {
        if (!target.isBinderAlive()) return BinderStatusException.DEAD_OBJECT;
        DeathLink link = new DeathLink(id, target);
        try {
            if (links.putIfAbsent(id, link) == null) target.linkToDeath(link, 0);
            return Frame.OK;
        } catch (RemoteException dead) {
            links.remove(id);
            return BinderStatusException.DEAD_OBJECT;
        }
    }

    @Override
    protected void released(int id, Object binder) {
        stirred = true;
        DeathLink link = links.remove(id);
        if (link != null) link.target.unlinkToDeath(link, 0);
    }

    @Override
    protected @Nullable IBinder manager() {
        IBinder known = manager;
        if (known == null || !known.isBinderAlive()) {
            known = BinderInternal.getContextObject();
            manager = known;
        }
        return known;
    }

    @Override
    protected int importedId(Object binder) {
        if (binder instanceof Forwarder) return ((Forwarder) binder).id;
        return binder.equals(manager) ? 0 : -1;
    }

    @Override
    protected Object newProxy(Imports.Import claim, Frame frame, int index) {
        stirred = true;
        return new Forwarder(this, frame, index);
    }

    @Override
    protected boolean tryRetain(Object proxy) {
        return true;
    }

    @Override
    protected void drop(Object binder) {}

    @Override
    protected void notice(Frame frame) {}

    @Override
    protected Port[] pipe() throws IOException {
        return PhonePort.pipe();
    }

    @Override
    protected boolean mayWait() {
        return true;
    }

    @Override
    protected void warn(String message) {
        post(Frame.ofText(Frame.WARNING, 0, message));
    }

    /** Binder's threads would keep the process alive. */
    @Override
    protected void ended(Throwable cause) {
        boolean asked = cause instanceof EOFException;
        if (!asked) System.err.println("The agent failed: " + cause);
        Runtime.getRuntime().halt(asked ? 0 : 1);
    }

    private final class DeathLink implements IBinder.DeathRecipient {
        final int id;
        final IBinder target;

        DeathLink(int id, IBinder target) {
            this.id = id;
            this.target = target;
        }

        @Override
        public void binderDied() {
            links.remove(id);
            post(new Frame(Frame.DIED, id, 0));
        }
    }
}
