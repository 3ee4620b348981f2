package io.jbinder.system.reliability;

import static io.jbinder.system.reliability.Calls.await;
import static io.jbinder.system.reliability.Calls.result;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Binder;
import io.jbinder.DeadObjectException;
import io.jbinder.IBinder;
import io.jbinder.IBinder.DeathRecipient;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.system.support.Books;
import io.jbinder.system.support.Wait;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DeathRecipientTest extends Fixture {
    private IBinder service;

    @BeforeEach
    void connect() {
        // One thread, so that anything that ends or blocks it shows.
        client = lab.open(options().maxThreads(1));
        client.startThreadPool();
        service = Calls.connect(server, new Binder(), client);
    }

    @Test
    void aRecipientMayLinkUnlinkAndCall() throws Exception {
        ProcessState second = lab.open(options());
        IBinder other = Calls.connect(second, new Binder("other"), client);
        CountDownLatch otherDied = new CountDownLatch(1);
        FutureTask<String> inRecipient = new FutureTask<>(() -> {
            other.linkToDeath(otherDied::countDown, 0);
            // From another thread too, which a lock held over the callback would stop.
            result(Calls.start(Calls.platform(), () -> service.unlinkToDeath(() -> {}, 0)));
            service.releaseProxy();
            return other.getInterfaceDescriptor();
        });
        service.linkToDeath(inRecipient::run, 0);

        server.close();

        assertThat(result(inRecipient)).isEqualTo("other");
        second.close();
        await(otherDied);
    }

    @Test
    void aRecipientThatThrowsStopsNothing() throws Exception {
        CountDownLatch others = new CountDownLatch(2);
        service.linkToDeath(others::countDown, 0);
        service.linkToDeath(
                () -> {
                    throw new StackOverflowError("planted");
                },
                0);
        service.linkToDeath(others::countDown, 0);

        try (Log log = new Log()) {
            server.close();
            await(others);
            assertThat(log.causes).extracting(Throwable::getMessage).containsExactly("planted");
        }

        assertThat(lab.books()).flatMap(Books::lines).doesNotContain("has delivered dead binder");
        assertThat(Calls.connect(client, new Binder(), lab.open(options())).pingBinder())
                .isTrue();
    }

    @Test
    void unlinkRemovesOneRegistration() throws Exception {
        AtomicInteger twice = new AtomicInteger();
        AtomicInteger once = new AtomicInteger();
        DeathRecipient linkedTwice = twice::incrementAndGet;
        DeathRecipient linkedOnce = once::incrementAndGet;
        CountDownLatch last = new CountDownLatch(1);
        service.linkToDeath(linkedOnce, 0);
        assertThat(service.unlinkToDeath(linkedOnce, 0)).isTrue();
        assertThat(lab.books()).map(Books::deathLinks).containsOnly(0);
        service.linkToDeath(linkedTwice, 0);
        service.linkToDeath(linkedTwice, 0);
        service.linkToDeath(last::countDown, 0);
        assertThat(service.unlinkToDeath(linkedTwice, 0)).isTrue();

        server.close();

        await(last);
        assertThat(twice).hasValue(1);
        assertThat(once).hasValue(0);
    }

    @Test
    void linkingToADeathThatNobodyNoticedFiresAndTheHandleGoes() throws Exception {
        server.close();
        Wait.until(
                "the driver has let go",
                () -> lab.books().stream()
                        .flatMap(books -> books.references().stream())
                        .anyMatch(reference -> reference.contains("dead node")));
        CountDownLatch died = new CountDownLatch(1);

        service.linkToDeath(died::countDown, 0);

        await(died);
        service = null;
        lab.awaitHolding(0, 0);
    }

    @Test
    void aLinkThatRacesWithDeathFailsOrFiresOnce() throws Exception {
        List<AtomicInteger> kept = new ArrayList<>();
        List<AtomicInteger> unlinked = new ArrayList<>();
        for (int round = 0; round < 20; round++) {
            ProcessState mortal = lab.open(options().maxThreads(1));
            IBinder target = Calls.connect(mortal, new Binder(), client);
            Future<Object> closing = Calls.start(Calls.platform(), () -> {
                mortal.close();
                return null;
            });
            linkUntilDead(target, round % 2 == 0, kept, unlinked);
            result(closing);
        }
        client.threadState().detach();

        Wait.until("every link has fired", () -> kept.stream().allMatch(count -> count.get() > 0));
        assertThat(kept).isNotEmpty().allMatch(count -> count.get() == 1);
        assertThat(unlinked).isNotEmpty().allMatch(count -> count.get() == 0);
    }

    private static void linkUntilDead(
            IBinder target, boolean unlinking, List<AtomicInteger> kept, List<AtomicInteger> unlinked)
            throws RemoteException {
        try {
            while (true) {
                AtomicInteger count = new AtomicInteger();
                DeathRecipient recipient = count::incrementAndGet;
                target.linkToDeath(recipient, 0);
                (unlinking && target.unlinkToDeath(recipient, 0) ? unlinked : kept).add(count);
                target.pingBinder();
            }
        } catch (DeadObjectException expected) {
            assertThat(target.isBinderAlive()).isFalse();
        }
    }
}
