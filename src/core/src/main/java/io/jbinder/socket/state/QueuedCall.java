package io.jbinder.socket.state;

/** A one-way call in a queue, as far as the bookkeeping knows it. */
public class QueuedCall {
    /** What the objects around a queued parcel take on the heap. */
    private static final int OVERHEAD_BYTES = 192;

    final int bytes;
    final int descriptors;
    /** Its place among all calls of its queue. */
    long sequence;

    private boolean queued;

    public QueuedCall(int parcelBytes, int descriptors) {
        bytes = parcelBytes + OVERHEAD_BYTES;
        this.descriptors = descriptors;
    }

    public final boolean isQueued() {
        return queued;
    }

    /** The size of one queue, which counts in its session's account. */
    static final class Totals {
        private final Budget.Account account;
        int calls;
        private long bytes;
        private long descriptors;

        Totals(Budget.Account account) {
            this.account = account;
        }

        void add(QueuedCall call) {
            change(call, 1);
        }

        void remove(QueuedCall call) {
            change(call, -1);
        }

        private void change(QueuedCall call, int sign) {
            call.queued = sign > 0;
            calls += sign;
            bytes += (long) sign * call.bytes;
            descriptors += (long) sign * call.descriptors;
            account.add(Budget.Resource.BYTES, (long) sign * call.bytes);
            account.add(Budget.Resource.DESCRIPTORS, (long) sign * call.descriptors);
        }

        /** Whether it would be full if it were larger by that many in a hundred. */
        boolean isFull(int percentMore) {
            return account.isFull(bytes + bytes * percentMore / 100, descriptors);
        }
    }
}
