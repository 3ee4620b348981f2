package io.jbinder.system.reliability;

import static io.jbinder.system.reliability.Calls.await;
import static io.jbinder.system.reliability.Calls.binder;
import static io.jbinder.system.reliability.Calls.call;
import static io.jbinder.system.reliability.Calls.callInt;
import static io.jbinder.system.reliability.Calls.join;
import static io.jbinder.system.reliability.Calls.platform;
import static io.jbinder.system.reliability.Calls.result;
import static io.jbinder.system.reliability.Calls.startAll;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.IInterface;
import io.jbinder.Parcel;
import io.jbinder.RemoteCallbackList;
import io.jbinder.system.support.Books;
import io.jbinder.system.support.Linux;
import io.jbinder.system.support.Wait;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ThreadsTest extends Fixture {
    private static final int SIGPIPE = 13;

    @Test
    void thousandsOfVirtualThreadsGetTheirOwnReplies() throws Exception {
        int threads = 2000;
        IBinder service = serve((code, data, reply) -> {
            int number = data.readInt();
            reply.writeInt(code == 1 ? callInt(data.readStrongBinder(), 1, number) : -number);
        });
        ThreadLocal<Integer> owner = new ThreadLocal<>();
        Binder callback = binder((code, data, reply) -> {
            // Parking may move this thread to another carrier in the middle of the chain.
            Thread.sleep(1);
            assertThat(data.readInt()).isEqualTo(owner.get());
            reply.writeInt(callInt(service, 2, owner.get()));
        });
        CountDownLatch started = new CountDownLatch(threads);

        join(startAll(Thread.ofVirtual(), threads, number -> {
            owner.set(number);
            started.countDown();
            await(started);
            int answer = call(
                    service,
                    1,
                    data -> {
                        data.writeInt(number);
                        data.writeStrongBinder(callback);
                    },
                    Parcel::readInt);
            assertThat(answer).isEqualTo(-number);
        }));

        Wait.until("the helper threads have ended", () -> Calls.threadsNamed("jbinder-ioctl") == 0);
    }

    @Test
    void blockedVirtualThreadsLeaveTheCarriersFree() throws Exception {
        int callers = 2 * Runtime.getRuntime().availableProcessors() + 16;
        server = lab.open(options().maxThreads(callers));
        CountDownLatch inside = new CountDownLatch(callers);
        CountDownLatch leave = new CountDownLatch(1);
        IBinder service = serve((code, data, reply) -> {
            inside.countDown();
            await(leave);
        });
        List<Future<Object>> calls = startAll(Thread.ofVirtual(), callers, index -> call(service, 1, data -> {}));
        await(inside);

        join(startAll(Thread.ofVirtual(), 1, index -> leave.countDown()));

        join(calls);
    }

    /** Each step here waits for an ioctl thread under some lock. {@link OtherJvmsTest} runs it where a monitor would pin. */
    @Test
    void virtualThreadsTakeAndLinkFreshBinders() throws Exception {
        IBinder service = serve((code, data, reply) -> reply.writeStrongBinder(new Binder()));
        RemoteCallbackList<IInterface> callbacks = new RemoteCallbackList<>();

        join(startAll(Thread.ofVirtual(), 32, index -> {
            for (int i = 0; i < 5; i++) {
                IBinder fresh = call(service, 1, data -> {}, Parcel::readStrongBinder);
                IInterface callback = () -> fresh;
                assertThat(callbacks.register(callback)).isTrue();
                assertThat(callbacks.unregister(callback)).isTrue();
                fresh.releaseProxy();
            }
        }));

        assertThat(client.stats().liveProxies()).isEqualTo(1);
    }

    @Test
    void shortLivedThreadsLeaveNothingBehind() throws Exception {
        IBinder service = serve((code, data, reply) -> reply.writeInt(data.readInt() + 1));
        Queue<WeakReference<Object>> remains = new ConcurrentLinkedQueue<>();
        Queue<Integer> ids = new ConcurrentLinkedQueue<>();
        for (int batch = 0; batch < 20; batch++) {
            join(startAll(platform(), 10, index -> {
                remains.add(new WeakReference<>(Thread.currentThread()));
                remains.add(new WeakReference<>(client.threadState()));
                ids.add(Linux.threadId());
                for (int i = 0; i < 3; i++) assertThat(callInt(service, 1, i)).isEqualTo(i + 1);
            }));
        }

        assertThat(lab.books()).flatMap(Books::threads).doesNotContainAnyElementsOf(ids);
        Wait.until("their state is collected", () -> {
            System.gc();
            return remains.stream().allMatch(each -> each.refersTo(null));
        });
    }

    @Test
    void signalsNeitherRepeatNorLoseACall() throws Exception {
        AtomicInteger runs = new AtomicInteger();
        Set<Integer> signalled = ConcurrentHashMap.newKeySet();
        IBinder service = serve((code, data, reply) -> {
            // The JVM handles SIGPIPE and ignores it, so each of these ends a wait in the driver with EINTR.
            signalled.add(Linux.threadId());
            for (int thread : signalled) {
                Linux.call("tgkill", ProcessHandle.current().pid(), thread, SIGPIPE);
            }
            Thread.sleep(1);
            reply.writeInt(runs.incrementAndGet());
        });
        signalled.add(Linux.threadId());

        for (int i = 1; i <= 200; i++) {
            assertThat(callInt(service, 1, 0)).isEqualTo(i);
        }
        client.threadState().detach();
    }

    @ParameterizedTest
    @EnumSource
    void anInterruptStaysSetAndEndsNoCall(Caller caller) throws Exception {
        Queue<Thread> waiting = new ConcurrentLinkedQueue<>();
        AtomicInteger runs = new AtomicInteger();
        IBinder service = serve((code, data, reply) -> {
            waiting.element().interrupt();
            Thread.sleep(2);
            reply.writeInt(runs.incrementAndGet());
        });

        result(caller.start(() -> {
            waiting.add(Thread.currentThread());
            for (int i = 1; i <= 20; i++) {
                if (i % 2 == 0) Thread.currentThread().interrupt();
                assertThat(callInt(service, 1, 0)).isEqualTo(i);
                assertThat(Thread.interrupted()).isTrue();
            }
            return null;
        }));
    }
}
