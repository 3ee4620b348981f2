package io.jbinder.transport;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ProxyCountTest {
    private final AtomicInteger ends = new AtomicInteger();
    /** Its first count stands for a parcel's. */
    private final ProxyCount count = new ProxyCount() {
        @Override
        protected void onLastRef() {
            ends.incrementAndGet();
        }
    };

    @Test
    void aUseSurvivesTheLastReleaseOfAnotherThread() {
        Runnable user = () -> {
            for (int i = 0; i < 500_000; i++) {
                count.addRead();
                if (!count.addLink()) throw new AssertionError("Use " + i + " was lost");
                count.removeRead();
                count.removeLink();
            }
        };
        CompletableFuture<Void> other = CompletableFuture.runAsync(user, Thread.ofPlatform()::start);
        user.run();
        other.join();

        assertThat(count.isUsed()).isFalse();
        assertThat(ends).hasValue(0);
        count.drop();
        assertThat(ends).hasValue(1);
    }

    @Test
    void nothingRevivesAnObjectThatWasLetGo() {
        count.drop();

        count.addRead();

        assertThat(count.isUsed()).isFalse();
        assertThat(count.addLink()).isFalse();
        assertThat(ends).hasValue(1);
    }
}
