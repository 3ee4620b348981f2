package io.jbinder.system.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Internals;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.kernel.KernelInternals;
import io.jbinder.system.support.Books;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A pool whose spare threads stand by, with a tick that is long enough for an emulator. */
class StandbyTest {
    private static final int MAX_THREADS = 6;

    @RegisterExtension
    final Lab lab = new Lab();

    private ProcessState server;
    private IBinder service;
    private volatile CountDownLatch meeting = new CountDownLatch(0);

    @BeforeEach
    void start() {
        lab.androidManager("a14");
        server = lab.open(ProcessState.builder().maxThreads(MAX_THREADS));
        server.startThreadPool();
        KernelInternals.useStandby(Internals.kernelOf(server), Duration.ofMillis(200));
        service = Calls.publish(
                server,
                Calls.service((data, reply) -> {
                    meeting.countDown();
                    reply.writeBoolean(meeting.await(Wait.PATIENCE.toSeconds(), TimeUnit.SECONDS));
                }),
                lab.open());
    }

    private boolean standsBy() {
        return KernelInternals.standsBy(Internals.kernelOf(server));
    }

    private static <T> FutureTask<T> started(FutureTask<T> task) {
        Thread.ofPlatform().daemon().start(task);
        return task;
    }

    private void callUntil(BooleanSupplier done) throws RemoteException {
        long end = System.nanoTime() + Wait.PATIENCE.toNanos();
        while (!done.getAsBoolean() && System.nanoTime() - end < 0) Calls.call(service);
    }

    private void bringAboutStandby() throws Exception {
        bringAbout("a spare stands by", this::standsBy);
    }

    /** Two callers make sure that two threads take turns, however many processors there are. */
    private void bringAbout(String what, BooleanSupplier condition) throws Exception {
        CountDownLatch seen = new CountDownLatch(1);
        BooleanSupplier done = () -> {
            if (condition.getAsBoolean()) seen.countDown();
            return seen.getCount() == 0;
        };
        FutureTask<Void> second = started(new FutureTask<>(() -> {
            callUntil(done);
            return null;
        }));
        callUntil(done);
        second.get();
        assertThat(seen.getCount()).as(what).isZero();
    }

    @Test
    void handlersThatWaitForEachOtherStillGetTheWholePool() throws Exception {
        bringAboutStandby();
        meeting = new CountDownLatch(MAX_THREADS);
        List<FutureTask<Boolean>> calls = new ArrayList<>();
        for (int i = 0; i < MAX_THREADS; i++) {
            calls.add(started(new FutureTask<>(() -> Calls.call(service, Parcel::readBoolean))));
        }
        for (FutureTask<Boolean> call : calls) assertThat(call.get()).isTrue();
        assertThat(server.stats().poolThreads()).isEqualTo(MAX_THREADS);
    }

    @Test
    void theSparesReturnWhenTheCallsEnd() throws Exception {
        bringAboutStandby();
        Wait.until("no thread stands by", () -> !standsBy());
    }

    @Test
    void theDriverForgetsASpareUntilItReturns() throws Exception {
        bringAbout("a spare is forgotten", () -> standsBy() && !theDriverKnowsThePool());
        Wait.until("all are back in the driver", this::theDriverKnowsThePool);
    }

    /** By count, since in a container the driver's thread ids are not ours. */
    private boolean theDriverKnowsThePool() {
        return lab.books().stream().mapToInt(Books::loopers).sum()
                == server.stats().poolThreads();
    }

    @Test
    void aDeathIsReportedWhileTheCallsGoOn() throws Exception {
        ProcessState mortal = lab.open();
        IBinder proxy = Calls.publish(mortal, new Binder(), server);
        CountDownLatch died = new CountDownLatch(1);
        proxy.linkToDeath(died::countDown, 0);
        bringAbout("a spare is forgotten", () -> standsBy() && !theDriverKnowsThePool());

        mortal.close();
        callUntil(() -> died.getCount() == 0);

        assertThat(died.getCount()).isZero();
    }

    @Test
    void closeEndsThreadsThatStandBy() throws Exception {
        bringAboutStandby();
        server.close();
        Wait.until("the pool's threads end", () -> server.stats().poolThreads() == 0);
    }
}
