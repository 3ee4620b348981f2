package io.jbinder.cli.services;

import io.jbinder.ParcelFileDescriptor;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.command.Seconds;
import io.jbinder.cli.output.TextFilter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Carries what a service writes into pipes to our streams while a call to it runs. The service never holds the
 * terminal itself, and its time runs only while we wait for it, not while a pager holds us up.
 */
final class Relay implements AutoCloseable {
    private static final int CHUNK = 16 * 1024;
    private static final int CHUNKS_IN_FLIGHT = 8;

    interface Task {
        void run() throws Exception;
    }

    private sealed interface Event {}

    private static final class Output implements Event {
        final OutputStream sink;
        final byte[] bytes;

        Output(OutputStream sink, byte[] bytes) {
            this.sink = sink;
            this.bytes = bytes;
        }
    }

    private record EndOfPipe() implements Event {}

    private record Result(int value) implements Event {}

    private record Failed(Exception cause) implements Event {}

    private final BlockingQueue<Event> events = new LinkedBlockingQueue<>();
    private final Semaphore room = new Semaphore(CHUNKS_IN_FLIGHT);
    private final List<TextFilter> filters = new ArrayList<>();
    private final List<Thread> threads = new ArrayList<>();
    private final boolean raw;
    private int openPipes;

    Relay(boolean raw) {
        this.raw = raw;
    }

    /** Returns the end that the service writes to. The caller closes it once it is sent. */
    ParcelFileDescriptor pipeTo(OutputStream stream) throws IOException {
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        if (!raw) filters.add(new TextFilter(stream));
        OutputStream sink = raw ? stream : filters.getLast();
        openPipes++;
        start(() -> {
            try (InputStream in = new ParcelFileDescriptor.AutoCloseInputStream(pipe[0])) {
                byte[] buffer = new byte[CHUNK];
                for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                    room.acquire();
                    events.add(new Output(sink, Arrays.copyOf(buffer, count)));
                }
            }
            events.add(new EndOfPipe());
        });
        return pipe[1];
    }

    /** Returns the end that the service reads from. The caller closes it once it is sent. */
    ParcelFileDescriptor pipeFrom(InputStream stream) throws IOException {
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        start(() -> {
            try (OutputStream out = new ParcelFileDescriptor.AutoCloseOutputStream(pipe[1])) {
                stream.transferTo(out);
            } catch (IOException e) {
                // The service need not read its input.
            }
        });
        return pipe[0];
    }

    /** Runs a task in the background. What it throws ends {@link #await}. */
    void start(Task task) {
        threads.add(Thread.ofPlatform().daemon().name("jbinder-relay").start(() -> {
            try {
                task.run();
            } catch (Exception e) {
                fail(e);
            }
        }));
    }

    void finish(int result) {
        events.add(new Result(result));
    }

    void fail(Exception cause) {
        events.add(new Failed(cause));
    }

    /**
     * Copies output until there is a result and every pipe has ended, and returns the result.
     *
     * @param timeout the longest silence before the result, if there is a limit
     * @param linger the longest silence after it: a service may write late, or never close its end
     */
    int await(@Nullable Duration timeout, Duration linger) throws Exception {
        Event outcome = null;
        while (outcome == null || openPipes > 0) {
            Duration limit = outcome == null ? timeout : linger;
            Event event = limit == null ? events.take() : events.poll(limit.toMillis(), TimeUnit.MILLISECONDS);
            if (event == null && outcome == null && timeout != null) {
                throw new Failure(
                        Exit.TIMED_OUT,
                        "The service was silent for " + Seconds.format(timeout) + ". Allow more time with --timeout.");
            }
            if (event == null) break;
            if (event instanceof Output output) {
                output.sink.write(output.bytes);
                output.sink.flush();
                room.release();
            } else if (event instanceof EndOfPipe) {
                openPipes--;
            } else if (outcome == null) {
                outcome = event;
            }
        }
        if (outcome instanceof Failed failed) throw failed.cause();
        return outcome instanceof Result result ? result.value() : 0;
    }

    @Override
    public void close() throws IOException {
        threads.forEach(Thread::interrupt);
        for (TextFilter filter : filters) filter.close();
    }
}
