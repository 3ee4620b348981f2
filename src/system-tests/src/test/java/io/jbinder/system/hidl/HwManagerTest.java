package io.jbinder.system.hidl;

import static io.jbinder.hidl.IHwBinder.BASE_INTERFACE;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.DeadObjectException;
import io.jbinder.RemoteException;
import io.jbinder.hidl.HwBinder;
import io.jbinder.hidl.HwParcel;
import io.jbinder.hidl.HwProcessState;
import io.jbinder.hidl.HwServiceManager;
import io.jbinder.hidl.HwServiceManager.Transport;
import io.jbinder.hidl.IHwBinder;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Our hwservicemanager through our client. Android's own proxies meet it in the framework tests. */
class HwManagerTest {
    @RegisterExtension
    static final Lab lab = new Lab();

    private static Child daemon;
    private static HwServiceManager manager;

    private final BlockingQueue<String> events = new LinkedBlockingQueue<>();

    @BeforeAll
    static void start(@TempDir Path folder) throws Exception {
        Path policy = Files.writeString(folder.resolve("policy"), """
                version 1
                deny add user:* *::IForbidden/*
                deny find,list user:* test.secret@1.0::ISecret/*
                allow add,find,list user:* *
                declare test.declared@2.1::IThing/slot/1
                declare android.os.IAidl/default
                """);
        HwProcessState client = lab.openHw();
        manager = client.serviceManager();
        assertThatThrownBy(manager::list)
                .isInstanceOf(DeadObjectException.class)
                .hasMessageContaining("jbinder hwservicemanager");
        daemon = HwLab.manager(lab, policy.toString());
        client.startThreadPool();
    }

    private static HwBinder service(String name, String... ancestors) {
        return new HwBinder(name, ancestors) {
            @Override
            protected void onTransact(int code, HwParcel request, HwParcel reply, int flags) {}
        };
    }

    private static HwProcessState server() {
        HwProcessState server = lab.openHw();
        server.startThreadPool();
        return server;
    }

    private String nextEvent() throws InterruptedException {
        return events.poll(Wait.PATIENCE.toSeconds(), SECONDS);
    }

    @Test
    void aServiceIsFiledUnderItsChainUntilItIsReplacedOrDies() throws Exception {
        HwProcessState server = server();
        server.serviceManager().addService("a", service("test.chain@1.1::IA", "test.chain@1.0::IA"));
        IHwBinder found = manager.getService("test.chain@1.0::IA", "a");
        assertThat(found).isSameAs(manager.getService(BASE_INTERFACE, "a"));
        assertThat(found.interfaceChain()).containsExactly("test.chain@1.1::IA", "test.chain@1.0::IA", BASE_INTERFACE);
        int pid = (int) ProcessHandle.current().pid();
        assertThat(found.getDebugInfo().pid()).isEqualTo(pid);
        assertThat(manager.debugDump()).contains(new HwServiceManager.Entry("test.chain@1.1::IA", "a", pid));

        server.serviceManager().addService("a", service("test.chain@1.0::IA"));
        assertThat(manager.list()).contains("test.chain@1.0::IA/a").doesNotContain("test.chain@1.1::IA/a");
        assertThat(manager.listByInterface("test.chain@1.0::IA")).containsExactly("a");

        server.close();
        Wait.until("its names are gone", () -> {
            try {
                return manager.list().stream().noneMatch(name -> name.endsWith("/a"));
            } catch (RemoteException failure) {
                throw new AssertionError(failure);
            }
        });
        assertThat(manager.waitForService("test.chain@1.0::IA", "a", Duration.ofMillis(20)))
                .isNull();
    }

    @Test
    void notificationsTellOfWhatExistsAndWhatComes() throws Exception {
        HwServiceManager adder = server().serviceManager();
        adder.addService("old", service("test.note@1.0::IB"));
        HwServiceManager.Notification listener = (name, instance, before) -> events.add(name + "/" + instance + before);
        assertThat(manager.registerForNotifications("test.note@1.0::IB", "", listener))
                .isTrue();
        assertThat(nextEvent()).isEqualTo("test.note@1.0::IB/oldtrue");
        adder.addService("other", service("test.note@1.0::IOther"));
        adder.addService("new", service("test.note@1.0::IB"));
        assertThat(nextEvent()).isEqualTo("test.note@1.0::IB/newfalse");
        assertThat(manager.unregisterForNotifications(listener)).isTrue();
        assertThat(manager.unregisterForNotifications(listener)).isFalse();
    }

    @Test
    void declareLinesAnswerGetTransport() throws Exception {
        assertThat(manager.getTransport("test.declared@2.1::IThing", "slot/1")).isEqualTo(Transport.HWBINDER);
        assertThat(manager.getTransport("test.declared@2.0::IThing", "slot/1")).isEqualTo(Transport.HWBINDER);
        assertThat(manager.getTransport("test.declared@2.2::IThing", "slot/1")).isEqualTo(Transport.EMPTY);
        assertThat(manager.getTransport("test.declared@1.0::IThing", "slot/1")).isEqualTo(Transport.EMPTY);
        assertThat(manager.getTransport("test.declared@2.1::IThing", "default")).isEqualTo(Transport.EMPTY);
        assertThat(manager.getTransport("android.hidl.manager@1.0::IServiceManager", "default"))
                .isEqualTo(Transport.HWBINDER);
        assertThat(manager.listManifestByInterface("test.declared@2.0::IThing")).containsExactly("slot/1");
    }

    @Test
    void thePolicyHoldsForEveryNameOfAChain() throws Exception {
        HwServiceManager adder = server().serviceManager();
        assertThatThrownBy(() -> adder.addService("x", service("test.fine@1.0::IFine", "test.no@1.0::IForbidden")))
                .isInstanceOf(SecurityException.class);
        assertThat(daemon.awaitLine("test.no@1.0::IForbidden/x")).contains("may not add", "policy:2");
        assertThatThrownBy(() -> adder.addService("x", service("no interface\n")))
                .isInstanceOf(SecurityException.class);

        adder.addService("x", service("test.secret@1.0::ISecret"));
        assertThat(manager.getService("test.secret@1.0::ISecret", "x")).isNull();
        assertThat(manager.getService(BASE_INTERFACE, "x")).isNull();
        assertThat(manager.list()).noneMatch(name -> name.endsWith("/x"));
    }

    @Test
    void anObjectThatDoesNotTellItsChainHoldsNobodyElseUp() throws Exception {
        CompletableFuture<Void> asked = new CompletableFuture<>();
        CompletableFuture<Void> done = new CompletableFuture<>();
        HwBinder mute = new HwBinder() {
            @Override
            protected void onTransact(int code, HwParcel request, HwParcel reply, int flags) {
                asked.complete(null);
                done.join();
            }
        };
        HwServiceManager adder = lab.openHw().serviceManager();
        FutureTask<Void> adding = new FutureTask<>(() -> {
            adder.addService("mute", mute);
            return null;
        });
        Thread.ofPlatform().start(adding);
        try {
            assertThat(asked).succeedsWithin(Wait.PATIENCE);
            assertThat(manager.list()).isNotEmpty();
        } finally {
            done.complete(null);
        }
        assertThatThrownBy(adding::get).hasCauseInstanceOf(SecurityException.class);
    }

    @Test
    @Tag("slow")
    void aLazyServiceHearsOfItsClientsAndGoesWithoutThem() throws Exception {
        String name = "test.lazy@1.0::ILazy";
        HwServiceManager adder = server().serviceManager();
        HwBinder lazy = service(name);
        adder.addService("default", lazy);
        HwServiceManager.ClientCallback listener = (binder, has) -> events.add((binder == lazy) + " " + has);
        assertThat(adder.registerClientCallback(name, "default", service(name), listener))
                .isFalse();
        assertThat(adder.registerClientCallback(name, "default", lazy, listener))
                .isTrue();

        IHwBinder proxy = manager.getService(name, "default");
        assertThat(nextEvent()).isEqualTo("true true");
        assertThat(adder.tryUnregister(name, "default", lazy)).isFalse();
        proxy.releaseProxy();
        assertThat(nextEvent()).isEqualTo("true false");
        assertThat(adder.unregisterClientCallback(listener)).isTrue();
        assertThat(adder.registerClientCallback(name, "default", lazy, listener))
                .isTrue();
        assertThat(adder.tryUnregister(name, "default", lazy)).isTrue();
        assertThat(manager.getService(name, "default")).isNull();
    }
}
