package io.jbinder.adb.protocol;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/** Writes frames in the order in which they were given, on the giver's thread if that may wait. */
final class Outbox implements Runnable {
    private final Endpoint endpoint;
    private final OutputStream out;
    private final Queue<Frame> queue = new ConcurrentLinkedQueue<>();
    private final Lock writing = new ReentrantLock();
    /** Whether a thread is on its way to the lock. */
    private final AtomicBoolean scheduled = new AtomicBoolean();

    Outbox(Endpoint endpoint, OutputStream out) {
        this.endpoint = endpoint;
        this.out = out;
    }

    void add(Frame frame, boolean mayWait) {
        queue.add(frame);
        if (mayWait) flush(false);
        else if (scheduled.compareAndSet(false, true)) endpoint.threads.execute(this);
    }

    @Override
    public void run() {
        flush(true);
    }

    private void flush(boolean wasScheduled) {
        IOException failure = null;
        writing.lock();
        try {
            if (wasScheduled) scheduled.set(false);
            for (Frame frame = queue.poll(); frame != null; frame = queue.poll()) {
                // First, since the peer may act on it before the write returns.
                frame.written = true;
                if (frame.weight > 0) endpoint.openWeight.addAndGet(-frame.weight);
                frame.write(out);
            }
            out.flush();
        } catch (IOException e) {
            queue.clear();
            failure = e;
        } finally {
            writing.unlock();
        }
        if (failure != null) endpoint.end(failure);
    }
}
