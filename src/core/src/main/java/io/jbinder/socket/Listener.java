package io.jbinder.socket;

import io.jbinder.memory.Descriptor;
import io.jbinder.sys.Errno;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Sockets;
import io.jbinder.sys.Support;
import java.io.EOFException;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The thread that takes a server's new connections. */
final class Listener {
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private final Source source;
    private final Descriptor stop;
    private final Warnings warnings;
    private final CompletableFuture<Boolean> stopped = new CompletableFuture<>();
    private volatile boolean accepting;

    /** Where connections come from. */
    interface Source {
        /** What is readable when there is one. */
        int fd();

        /** Never waits. It throws {@link EOFException} if no more can come. */
        void accept(Consumer<Descriptor> taker) throws IOException;

        void close();
    }

    /** A socket that listens, and the file that we made for it. */
    record Port(Descriptor socket, @Nullable SocketFile file) implements Source {
        @Override
        public int fd() {
            return socket.fd;
        }

        @Override
        public void accept(Consumer<Descriptor> taker) throws IOException {
            int result = Sockets.accept(socket.fd);
            if (result == -Errno.EAGAIN || result == -Errno.EINTR || result == -Errno.ECONNABORTED) return;
            if (result == -Errno.EINVAL) throw new EOFException("another holder of the socket has shut it down");
            taker.accept(new Descriptor(Endpoints.check(result)));
        }

        @Override
        public void close() {
            if (file != null) file.delete();
            socket.drop();
        }
    }

    Listener(Source source, Warnings warnings) throws IOException {
        this.warnings = warnings;
        this.source = source;
        stop = new Descriptor(Endpoints.check(Libc.eventfd()));
    }

    /** {@code spent} runs once no more connections will come. */
    void start(String name, Consumer<Descriptor> taker, Runnable spent) {
        Support.daemon("jbinder-socket-listener", () -> {
                    try {
                        listen(name, taker);
                    } finally {
                        source.close();
                        stop.drop();
                        stopped.complete(true);
                        spent.run();
                    }
                })
                .start();
    }

    private void listen(String name, Consumer<Descriptor> taker) {
        Throwable trouble = null;
        for (boolean reported = false; ; ) {
            try {
                if (trouble != null) {
                    // As a rule the process is out of descriptors or memory, until some session ends.
                    Waits.park(PAUSE_NANOS);
                    boolean first = !reported;
                    reported = true;
                    if (first) warnings.warn(name + " cannot take a connection: " + trouble, null);
                }
                int ready = Libc.poll(Libc.POLLIN, -1, stop.fd, source.fd());
                if (ready > 0 && (ready & 1) != 0) return;
                accepting = true;
                source.accept(taker);
                trouble = null;
                reported = false;
            } catch (EOFException spent) {
                return;
            } catch (IOException | RuntimeException | Error failure) {
                trouble = failure;
            } finally {
                accepting = false;
            }
        }
    }

    /** Whether a connection has been made that the taker has not got yet. Any thread may ask. */
    boolean hasPending() {
        return !stopped.isDone() && (Libc.poll(Libc.POLLIN, 0, source.fd()) > 0 || accepting);
    }

    /** Returns when the address is free. */
    void close() {
        if (stop.tryRetain()) {
            Libc.signalEventfd(stop.fd);
            stop.drop();
        }
        stopped.join();
    }
}
