package io.jbinder.socket;

import io.jbinder.socket.Stream.Patience;
import io.jbinder.sys.Libc;
import java.io.IOException;
import java.util.concurrent.TimeUnit;

/** Serves a connection on which the peer calls. It has a thread while calls keep coming, and else only the poller. */
final class Attendant implements Runnable, PlainSocket.Watcher {
    private static final long LINGER_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final Connection connection;
    private final Session session;
    private final Line line;

    Attendant(Connection connection) {
        this.connection = connection;
        session = connection.session;
        line = connection.line;
    }

    @Override
    public void ready(boolean hungUp) {
        Workers.serve(this);
    }

    @Override
    public void run() {
        try {
            while (!session.isCutOff()) {
                if (!serveNext() && !linger()) {
                    rest();
                    return;
                }
            }
        } catch (IOException | RuntimeException | Error failure) {
            session.fail(failure);
        }
        connection.close();
    }

    /** Returns false if nothing came. */
    private boolean serveNext() throws IOException {
        Inbox inbox = line.inbox;
        Patience patience = Thread.currentThread().isVirtual() ? Patience.NONE : Patience.BRIEF;
        if (inbox.isEmpty() && !inbox.pull(patience)) return false;
        inbox.awaitMessage(null);
        connection.handle();
        connection.settle(null);
        // What one handler leaves set must not end the waits of the next.
        Thread.interrupted();
        return true;
    }

    private boolean linger() throws IOException {
        offerHandBacks();
        if (Thread.currentThread().isVirtual()) return false;
        line.socket.await(Libc.POLLIN, LINGER_NANOS);
        return line.inbox.pull(Patience.NONE);
    }

    private void rest() throws IOException {
        boolean written = offerHandBacks();
        line.rest();
        line.socket.watch(written ? Libc.POLLIN : Libc.POLLIN | Libc.POLLOUT, this);
        // Whoever owed something in between found nobody to wake.
        if (written && mustHandBack()) line.socket.wake(false);
    }

    private boolean mustHandBack() {
        return session.addresses.owes() && !session.isClosed() && session.pool.isEmpty();
    }

    /**
     * With no connection for calling, counts go back on this one. It never waits, since libbinder does not read them
     * before its next two-way call. Returns whether all is written.
     */
    private boolean offerHandBacks() {
        try {
            if (!line.outbox.push()) return false;
            if (mustHandBack()) session.addresses.handBack(line.outbox);
            return line.outbox.push();
        } catch (IOException hungUp) {
            // Reading will tell, after the calls that the peer sent before it left.
            line.outbox.discard();
            return true;
        }
    }
}
