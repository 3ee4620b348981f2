package io.jbinder.testkit;

import io.jbinder.AbstractUnixAddress;
import io.jbinder.BinderException;
import io.jbinder.BinderException.Reason;
import io.jbinder.IBinder;
import io.jbinder.RemoteException;
import io.jbinder.RpcSession;
import io.jbinder.WireFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;

/** Reaches each service over a Unix socket of its own. Its name is abstract, so a killed service leaves no file. */
final class SocketConnector implements Connector {
    /** Holds the one uid that may connect. */
    static final String CLIENT_UID = "JBINDER_TESTKIT_SOCKET_CLIENT";

    private static final int CALLBACK_THREADS = 8;

    private final WireFormat format;
    private final List<RpcSession> sessions = new CopyOnWriteArrayList<>();

    SocketConnector(WireFormat format) {
        this.format = format;
    }

    @Override
    public void describe(Map<String, String> environment) {
        environment.put(CLIENT_UID, String.valueOf(Jvm.uid()));
        environment.put("JBINDER_ANDROID", format.toString());
    }

    @Override
    public IBinder connect(String socket, int uid) {
        RpcSession session = RpcSession.builder()
                .format(format)
                .incomingThreads(CALLBACK_THREADS)
                .passDescriptors(true)
                .allowUids(server -> server == uid)
                .connect(new AbstractUnixAddress(socket));
        sessions.add(session);
        try {
            return Objects.requireNonNull(session.getRootObject());
        } catch (RemoteException failure) {
            throw new BinderException(Reason.NO_SERVER, "The service ended as soon as it was ready", failure);
        }
    }

    @Override
    public void setFrozen(long pid, boolean frozen) {
        // A socket cannot refuse calls, so they wait.
    }

    @Override
    public void restartManager(List<String> names) {
        // There is none. As on the driver, the proxies that a test has go on working.
    }

    @Override
    public void close() {
        sessions.forEach(RpcSession::close);
    }
}
