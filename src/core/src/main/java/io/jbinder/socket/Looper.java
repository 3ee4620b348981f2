package io.jbinder.socket;

import io.jbinder.socket.state.Budget;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Sockets;
import java.io.EOFException;
import java.io.IOException;
import java.util.concurrent.TimeUnit;

/**
 * Reads a connection on which the peer calls. It runs the two-way calls itself, and queues the one-way calls. It has a
 * thread while calls keep coming, and else only the poller.
 */
final class Looper implements Runnable, PlainSocket.Watcher {
    static final long LINGER_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final Connection connection;
    private final Session session;
    private final InputBuffer input;
    private long lastDecStrongs = System.nanoTime();

    Looper(Connection connection) {
        this.connection = connection;
        session = connection.session;
        input = connection.input;
    }

    @Override
    public void ready() {
        Workers.run(this);
    }

    @Override
    public void run() {
        try {
            connection.caughtUp = false;
            while (!session.lifecycle.isFinished()) {
                if (input.hasMessage()) {
                    handle();
                } else if (!read()) {
                    rest();
                    return;
                }
            }
        } catch (IOException | RuntimeException | Error failure) {
            session.fail(failure);
        }
        connection.close();
    }

    private void handle() throws IOException {
        if (input.command() != Wire.TRANSACT || input.isOneway()) {
            Dispatcher.Call queued = connection.handle(false);
            if (queued != null && queued.fillsQueue) pause(queued);
            return;
        }
        boolean watched = session.dispatcher.watchesInput;
        if (watched) connection.caughtUp = true;
        try {
            connection.handle(false);
            connection.settle(null);
            connection.account();
        } catch (EOFException hungUp) {
            // Its earlier calls may still lie here.
            session.fail(hungUp);
            connection.discardOutput();
        }
        connection.answering.setRelease(false);
        if (watched) connection.caughtUp = false;
        // What one handler leaves set must not end the waits of the next.
        Thread.interrupted();
    }

    /** Leaves the socket to fill up, which slows the sender down. */
    private void pause(Dispatcher.Call call) throws IOException {
        long since = System.nanoTime();
        long started = session.dispatcher.startedCalls();
        connection.channel.trim();
        connection.account();
        while (!session.dispatcher.awaitRoom(call, Budget.PATIENCE_NANOS)) {
            sendDecStrongs();
            if (Libc.poll(Sockets.EPOLLRDHUP, 0, connection.channel.socket.fd) > 0) session.fail(PlainSocket.hungUp());
            if (System.nanoTime() - since < session.settings.timeoutNanos) continue;
            session.dispatcher.checkProgress(started);
            since = System.nanoTime();
            started = session.dispatcher.startedCalls();
        }
    }

    /** Returns false if nothing came. */
    private boolean read() throws IOException {
        connection.reserveInput();
        if (session.addresses.isDecStrongDue() && System.nanoTime() - lastDecStrongs > RefCounts.DELAY_NANOS) {
            sendDecStrongs();
        }
        if (input.spin() || input.fill(!session.dispatcher.watchesInput)) return true;
        sendDecStrongs();
        if (Workers.isCrowded()) return false;
        connection.caughtUp = true;
        connection.channel.socket.await(Libc.POLLIN, LINGER_NANOS);
        connection.caughtUp = false;
        return input.fill(false);
    }

    private void rest() throws IOException {
        boolean written = sendDecStrongs();
        connection.caughtUp = true;
        connection.rest(this);
        // Whoever made one due in between found nobody to wake.
        if (written && hasDecStrongs()) connection.channel.socket.wake();
    }

    private boolean hasDecStrongs() {
        return session.addresses.isDecStrongDue()
                && session.counts.peerReadsIdleConnections()
                && !session.lifecycle.hasEnded();
    }

    /** It never waits, since libbinder reads them only in its next two-way call. Returns whether all is written. */
    private boolean sendDecStrongs() {
        lastDecStrongs = System.nanoTime();
        OutputBuffer output = connection.output;
        try {
            if (!output.push()) return false;
            if (hasDecStrongs()) session.counts.putDecStrongs(output);
            return output.push();
        } catch (IOException hungUp) {
            // Reading will tell, after the calls that the peer sent before it left.
            output.discard();
            return true;
        }
    }
}
