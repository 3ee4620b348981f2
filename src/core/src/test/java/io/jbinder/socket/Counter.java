package io.jbinder.socket;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Binder;
import io.jbinder.Parcel;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;

/** An object that takes numbered calls, and notices a gap, a repeat or a swap. */
final class Counter {
    final Binder binder;

    private final AtomicInteger calls = new AtomicInteger();
    private volatile String fault;

    Counter() {
        this(new CountDownLatch(0));
    }

    /** It is stuck until {@code go} opens. */
    Counter(CountDownLatch go) {
        binder = Calls.service((data, _) -> {
            go.await();
            count(data);
        });
    }

    static Calls.Writer call(int number, int moreBytes) {
        return data -> {
            data.writeInt(number);
            data.setDataSize(Integer.BYTES + moreBytes);
        };
    }

    void count(Parcel data) {
        int number = data.readInt();
        if (number != calls.get() && fault == null) fault = "call " + number + " came in place of " + calls;
        calls.incrementAndGet();
    }

    int calls() {
        return calls.get();
    }

    void await(int expected) throws Exception {
        Calls.eventually(() -> assertThat(calls).hasValue(expected));
        assertThat(fault).isNull();
    }
}
