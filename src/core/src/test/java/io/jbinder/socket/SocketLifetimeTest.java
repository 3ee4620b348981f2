package io.jbinder.socket;

import static io.jbinder.socket.Calls.ask;
import static io.jbinder.socket.Calls.call;
import static io.jbinder.socket.Calls.echo;
import static io.jbinder.socket.Calls.eventually;
import static io.jbinder.socket.Calls.post;
import static io.jbinder.socket.Calls.service;
import static io.jbinder.socket.Calls.tell;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.DeadObjectException;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.TransactionTimeoutException;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How objects, calls and sessions end. */
class SocketLifetimeTest extends SocketTest {
    private static final Duration SHORT = Duration.ofMillis(100);

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void objectsGoWithTheirProxiesWithoutAFurtherCall(int version) throws Exception {
        connecting.maxVersion(version);
        BlockingQueue<IBinder> kept = new LinkedBlockingQueue<>();
        IBinder root = start(service((data, reply) -> {
            kept.add(data.readStrongBinder());
            reply.writeStrongBinder(service((_, _) -> {}));
        }));
        IBinder released = call(root, data -> data.writeStrongBinder(new Binder()), Parcel::readStrongBinder);
        assertThat(server.stats()).hasToString("1 proxies, 2 exported objects, 1 connections, 0 parked calls");
        post(released, _ -> {});
        released.releaseProxy();
        assertThatThrownBy(released::pingBinder).hasMessageEndingWith("was released");
        eventually(() -> assertThat(server.stats().exportedObjects()).isEqualTo(1));
        kept.take().releaseProxy();
        eventually(() -> assertThat(client.stats().exportedObjects()).isZero());

        call(root, data -> data.writeStrongBinder(new Binder()), Parcel::readStrongBinder);
        kept.clear();
        eventually(() -> {
            System.gc();
            assertThat(server.stats().toString()).startsWith("0 proxies, 1 exported");
            assertThat(client.stats().toString()).startsWith("1 proxies, 0 exported");
        });
        assertThat(log.records).isEmpty();
    }

    @Test
    void aParcelThatIsNeverSentExportsNothing() throws Exception {
        try (Parcel data = Parcel.obtain(start(echo()))) {
            data.writeStrongBinder(new Binder());
            assertThat(client.stats().exportedObjects()).isZero();
        }
    }

    @ParameterizedTest
    @EnumSource
    void anIdleClientHearsOfItsServersEnd(Kind kind) throws Exception {
        long before = openDescriptors();
        IBinder root = start(kind, echo());
        CountDownLatch died = new CountDownLatch(1);
        AtomicInteger unlinked = new AtomicInteger();
        IBinder.DeathRecipient second = unlinked::incrementAndGet;
        root.linkToDeath(second, 0);
        root.linkToDeath(died::countDown, 0);
        assertThat(root.unlinkToDeath(second, 0)).isTrue();
        server.close();
        server.join();
        died.await();

        assertThat(unlinked).hasValue(0);
        assertThat(root.isBinderAlive()).isFalse();
        assertThatThrownBy(() -> echo(root, new byte[1])).isInstanceOf(DeadObjectException.class);
        assertThatThrownBy(() -> root.linkToDeath(second, 0)).isInstanceOf(DeadObjectException.class);
        eventually(() -> assertThat(openDescriptors()).isLessThanOrEqualTo(before));
        assertThat(log.records).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void closingEndsOpenAndWaitingCallsAndTellsTheServer(boolean virtual) throws Exception {
        serving.maxThreads(1);
        CountDownLatch entered = new CountDownLatch(1);
        CountDownLatch leave = new CountDownLatch(1);
        CountDownLatch died = new CountDownLatch(1);
        IBinder root = start(service((data, _) -> {
            data.readStrongBinder().linkToDeath(died::countDown, 0);
            entered.countDown();
            leave.await();
        }));
        Calls.Writer request = data -> data.writeStrongBinder(new Binder());
        Future<?> inFlight = inThread(virtual, () -> call(root, request, _ -> null));
        entered.await();
        Future<?> waiting = inThread(virtual, () -> call(root, request, _ -> null));
        client.close();
        assertThatThrownBy(inFlight::get).hasCauseInstanceOf(DeadObjectException.class);
        assertThatThrownBy(waiting::get).hasCauseInstanceOf(DeadObjectException.class);
        assertThat(client.stats()).hasToString("0 proxies, 0 exported objects, 0 connections, 0 parked calls");
        leave.countDown();
        died.await();
        eventually(() -> assertThat(server.sessions()).isEmpty());
    }

    @Test
    void aServerEndsWithItsBootstrapSocket() throws Exception {
        start(Kind.BOOTSTRAP, echo());
        client.close();
        server.join();
        assertThat(server.isClosed()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLateReplyIsThrownAwayAndItsConnectionServesOn(boolean virtual) throws Exception {
        serving.maxThreads(1);
        Semaphore turns = new Semaphore(0);
        IBinder root = start(service((data, reply) -> {
            turns.acquire();
            reply.writeInt(data.readInt());
            reply.writeStrongBinder(new Binder());
        }));
        // The first waits for its reply, and the second for the connection.
        for (int i = 0; i < 2; i++) {
            Future<?> late = inThread(virtual, () -> {
                try (var _ = Deadline.after(SHORT)) {
                    return call(root, data -> data.writeInt(1), Parcel::readInt);
                }
            });
            assertThatThrownBy(late::get).hasCauseInstanceOf(TransactionTimeoutException.class);
        }
        turns.release(2);
        assertThat(call(root, data -> data.writeInt(2), Parcel::readInt)).isEqualTo(2);
        eventually(() -> assertThat(server.stats().exportedObjects()).isEqualTo(1));
    }

    @Test
    void aDeadlineInANestedCallLeavesTheRepliesInOrder() throws Exception {
        CountDownLatch gaveUp = new CountDownLatch(1);
        IBinder root = start(service((data, reply) -> {
            if (data.dataSize() == 0) {
                reply.writeString("inner");
                return;
            }
            IBinder back = data.readStrongBinder();
            try (var _ = Deadline.after(Duration.ofSeconds(1))) {
                reply.writeString(ask(back, Parcel::readString));
            } catch (TransactionTimeoutException late) {
                reply.writeString("outer");
                gaveUp.countDown();
            }
        }));
        BlockingQueue<String> heard = new LinkedBlockingQueue<>();
        Binder slow = service((_, reply) -> {
            gaveUp.await();
            heard.add(ask(root, Parcel::readString));
            reply.writeString("late");
        });
        assertThat(call(root, data -> data.writeStrongBinder(slow), Parcel::readString))
                .isEqualTo("outer");
        assertThat(heard).containsExactly("inner");
        assertThat(ask(root, Parcel::readString)).isEqualTo("inner");
    }

    @ParameterizedTest
    @EnumSource(names = {"UNIX", "TLS"})
    void aDeadlineInTheMiddleOfAWriteTearsNoMessage(Kind kind) throws Exception {
        serving.maxThreads(1);
        CountDownLatch go = new CountDownLatch(1);
        IBinder root = start(kind, service((data, reply) -> {
            go.await();
            reply.writeInt(data.dataSize());
        }));
        assertThatThrownBy(() -> {
                    for (int i = 0; i < 1000; i++) {
                        try (var _ = Deadline.after(SHORT)) {
                            post(root, data -> data.setDataSize(500_000));
                        }
                    }
                })
                .isInstanceOf(TransactionTimeoutException.class);
        go.countDown();
        assertThat(call(root, data -> data.setDataSize(40), Parcel::readInt)).isEqualTo(40);
        assertThat(log.records).isEmpty();
    }

    @Test
    void anInterruptEndsNoCallAndStaysSet() throws Exception {
        IBinder root = start(service((_, _) -> Thread.sleep(50)));
        Future<Boolean> interrupted = inThread(true, () -> {
            Thread.currentThread().interrupt();
            tell(root, _ -> {});
            return Thread.interrupted();
        });
        assertThat(interrupted.get()).isTrue();
    }
}
