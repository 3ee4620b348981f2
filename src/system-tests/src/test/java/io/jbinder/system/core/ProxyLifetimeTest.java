package io.jbinder.system.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.DeadObjectException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("rust")
class ProxyLifetimeTest {
    @RegisterExtension
    final Lab lab = new Lab();

    private Child manager;
    private ProcessState server;
    private ProcessState client;
    private IBinder factory;

    @BeforeEach
    void start() {
        manager = lab.androidManager("a14");
        server = lab.open();
        client = lab.open();
        server.startThreadPool();
        AtomicInteger made = new AtomicInteger();
        factory = Calls.publish(
                server,
                Calls.service((data, reply) -> reply.writeStrongBinder(new Binder("made " + made.incrementAndGet()))),
                client);
    }

    @Test
    void aReleasedProxyNeverReachesTheNextOwnerOfItsNumber() throws Exception {
        IBinder first = Calls.call(factory, Parcel::readStrongBinder);
        assertThat(server.stats().exportedObjects()).isEqualTo(2);
        first.releaseProxy();
        Wait.until("the server lets go", () -> server.stats().exportedObjects() == 1);

        IBinder second = Calls.call(factory, Parcel::readStrongBinder);
        assertThat(second).isNotSameAs(first).hasToString(first.toString());
        first.releaseProxy();
        assertThat(second.getInterfaceDescriptor()).isEqualTo("made 2");
        assertThatThrownBy(first::getInterfaceDescriptor).hasMessageContaining("was released");
    }

    @Test
    void collectedProxiesAreReleased() throws Exception {
        for (int i = 0; i < 300; i++) Calls.call(factory, Parcel::readStrongBinder);
        Wait.until("the server lets go", () -> {
            System.gc();
            return server.stats().exportedObjects() == 1;
        });
        assertThat(client.stats().liveProxies()).isEqualTo(1);
        assertThat(factory.pingBinder()).isTrue();
    }

    @Test
    void aReplyThatIsNeverClosedIsFreedByTheCollector() throws Exception {
        try (Parcel data = Calls.request(factory, none -> {})) {
            factory.transact(IBinder.FIRST_CALL_TRANSACTION, data, Parcel.obtain(), 0);
        }
        Wait.until("the reply and its object are gone", () -> {
            System.gc();
            return client.stats().outstandingBuffers() == 0 && server.stats().exportedObjects() == 1;
        });
    }

    @Test
    void aLinkOutlivesEveryOtherReferenceToItsProxy() throws Exception {
        client.startThreadPool();
        CompletableFuture<Void> died = new CompletableFuture<>();
        Calls.call(factory, Parcel::readStrongBinder).linkToDeath(() -> died.complete(null), 0);
        System.gc();
        server.close();
        died.get(90, TimeUnit.SECONDS);
        assertThatThrownBy(() -> Calls.call(factory)).isInstanceOf(DeadObjectException.class);
        assertThat(factory.isBinderAlive()).isFalse();
    }

    @Test
    void theDeathOfAnotherJvmIsReported() throws Exception {
        client.startThreadPool();
        Sampler.Started sampler = Sampler.start(lab, client);
        CompletableFuture<Void> died = new CompletableFuture<>();
        sampler.proxy().linkToDeath(() -> died.complete(null), 0);
        ProcessHandle.of(sampler.pid()).orElseThrow().destroyForcibly();
        died.get(90, TimeUnit.SECONDS);
        assertThatThrownBy(() -> sampler.proxy().linkToDeath(() -> {}, 0)).isInstanceOf(DeadObjectException.class);
    }

    @Test
    void handleZeroCanBeLinkedAgainForEachManager() throws Exception {
        client.startThreadPool();
        IBinder context = client.getContextObject();
        Semaphore deaths = new Semaphore(0);
        for (int round = 0; round < 2; round++) {
            context.linkToDeath(deaths::release, 0);
            manager.kill();
            assertThat(deaths.tryAcquire(90, TimeUnit.SECONDS)).isTrue();
            assertThatThrownBy(() -> context.linkToDeath(deaths::release, 0))
                    .hasMessageContaining("No service manager");
            manager = lab.androidManager("a14");
        }
    }

    @Test
    void anIdleThreadHoldsBackNoReply() throws Exception {
        for (int i = 0; i < 400; i++) factory.pingBinder();
        Wait.until(
                "the last reply is freed",
                () -> lab.books().stream().allMatch(books -> books.buffers().isEmpty()));
    }

    /** With no waiting in between: these frees must not have been put off. */
    @Test
    void aReplyThatIsLargeOrHoldsAnObjectIsFreedAtOnce() throws Exception {
        IBinder bulky =
                Calls.publish(server, Calls.service((data, reply) -> reply.writeByteArray(new byte[5000])), client);
        for (IBinder service : new IBinder[] {bulky, factory}) {
            int size = Calls.call(service, Parcel::dataSize);
            assertThat(lab.books().stream().flatMap(books -> books.buffers().stream()))
                    .noneMatch(buffer -> buffer.contains(" size " + size + ":"));
        }
    }
}
