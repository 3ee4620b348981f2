package io.jbinder.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.DeadObjectException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.Reconnecting;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

class SocketFollowTest extends SocketTest {
    private static final Duration AMPLE = Duration.ofSeconds(60);

    private final List<Integer> hooked = new CopyOnWriteArrayList<>();

    private Reconnecting<IBinder> follow() {
        return keep(connecting.follow(path(), binder -> binder));
    }

    private void serve(int number) {
        serve(Calls.service((_, reply) -> reply.writeInt(number)));
    }

    private static boolean isSearching() {
        return Thread.getAllStackTraces().keySet().stream()
                .anyMatch(thread -> thread.getName().equals("jbinder-follow"));
    }

    @Test
    void itFindsEachServerAndRunsTheHookOnceBeforeGetReturns() throws Exception {
        Reconnecting<IBinder> followed = follow();
        followed.onConnect(_ -> hooked.add(Calls.ask(followed.get(Duration.ZERO), Parcel::readInt)));
        Calls.eventually(() -> assertThatThrownBy(() -> followed.get(Duration.ofMillis(1)))
                .isInstanceOf(DeadObjectException.class)
                .hasMessageContaining("Cannot connect"));

        for (int life = 0; life < 4; life++) {
            serve(life);
            IBinder service = followed.get(AMPLE);
            assertThat(hooked).hasSize(life + 1).endsWith(life);
            server.close();
            assertThatThrownBy(() -> Calls.tell(service, _ -> {})).isInstanceOf(DeadObjectException.class);
        }

        assertThat(log.text()).isEmpty();
    }

    @Test
    void aLateHookRunsAtOnceAndOneThatThrowsStopsNoOther() throws Exception {
        serve(1);
        Reconnecting<IBinder> followed = follow();
        followed.get(AMPLE);
        followed.onConnect(_ -> {
            throw new IllegalStateException("no");
        });
        followed.onConnect(service -> hooked.add(Calls.ask(service, Parcel::readInt)));
        assertThat(hooked).containsExactly(1);

        server.close();
        serve(2);

        Calls.eventually(() -> assertThat(hooked).containsExactly(1, 2));
        assertThat(log.thrown()).hasSize(2);
    }

    @Test
    void closeEndsTheSessionAStuckHookAndThoseWhoWait() throws Exception {
        CountDownLatch entered = new CountDownLatch(1);
        CountDownLatch go = new CountDownLatch(1);
        Reconnecting<IBinder> followed = follow();
        followed.onConnect(service -> Calls.tell(service, _ -> {}));
        serve(Calls.service((_, _) -> {
            entered.countDown();
            go.await();
        }));
        Future<IBinder> waiting = inThread(true, () -> followed.get(Duration.ofDays(1)));
        entered.await();

        followed.close();

        assertThatThrownBy(waiting::get).hasCauseInstanceOf(DeadObjectException.class);
        Calls.eventually(() -> assertThat(isSearching()).isFalse());
        go.countDown();
        Calls.eventually(() -> assertThat(server.sessions()).isEmpty());
    }

    @Test
    void aRefusalIsLoggedOnce() throws Exception {
        serve(1);
        connecting.allowUids(_ -> !hooked.add(0));
        follow();

        Calls.eventually(() -> assertThat(hooked).hasSizeGreaterThan(3));

        assertThat(log.text()).containsOnlyOnce("will keep trying");
    }
}
