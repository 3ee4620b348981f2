package io.jbinder.system.hidl;

import static io.jbinder.system.hidl.Samples.INTERFACE;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.DeadObjectException;
import io.jbinder.hidl.HwParcel;
import io.jbinder.hidl.HwProcessState;
import io.jbinder.hidl.IHwBinder;
import io.jbinder.system.hidl.Samples.Kind;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** libgbinder as client and as service, with our hwservicemanager between us. */
class GbinderTest {
    private static final Set<Kind> TWO_WAY = EnumSet.complementOf(EnumSet.of(Kind.ONE_WAY));

    @RegisterExtension
    static final Lab lab = new Lab();

    private final Samples samples = new Samples();

    @BeforeAll
    static void startManager() {
        HwLab.manager(lab);
    }

    private static Child peer(String role) {
        String program = Objects.requireNonNull(System.getenv("JBINDER_GBINDER"), "Run this through scripts/test.");
        Child peer = lab.start(program, role, lab.device().toString());
        peer.awaitLine("ready");
        return peer;
    }

    @Test
    void libgbinderCallsOurService() throws Exception {
        Child client = peer("call");
        HwProcessState server = lab.openHw();
        server.startThreadPool();
        server.serviceManager().addService("ours", samples);

        client.awaitLine("registered " + INTERFACE + "/ours");
        for (Kind kind : TWO_WAY) {
            assertThat(client.awaitLine("sent " + kind.code())).endsWith(": " + kind.text);
            assertThat(client.awaitLine("got " + kind.code())).endsWith(": " + kind.text);
        }
        assertThat(samples.oneWayCalls.poll(Wait.PATIENCE.toSeconds(), SECONDS)).isEqualTo(Kind.ONE_WAY.text);
        assertThat(client.awaitLine("listed"))
                .contains(INTERFACE + "/ours", "android.hidl.manager@1.0::IServiceManager/default");
        client.awaitLine("done");
        lab.checkLeaks();

        server.close();
        client.awaitLine("died");
    }

    @Test
    void weCallLibgbindersService() throws Exception {
        Child server = peer("serve");
        HwProcessState client = lab.openHw();
        client.startThreadPool();
        IHwBinder service = client.serviceManager().getService(INTERFACE, "theirs");

        service.ping();
        assertThat(service.interfaceChain()).containsExactly(INTERFACE, IHwBinder.BASE_INTERFACE);
        for (Kind kind : TWO_WAY) {
            List<String> texts = HwLab.call(
                    service,
                    INTERFACE,
                    kind.code(),
                    request -> samples.write(kind, request),
                    reply -> List.of(reply.readString(), Samples.describe(kind, reply)));
            assertThat(texts).as("%s, as they and we read it", kind).containsExactly(kind.text, kind.text);
        }
        try (HwParcel request = new HwParcel()) {
            request.writeInterfaceToken(INTERFACE);
            samples.write(Kind.ONE_WAY, request);
            service.transact(Kind.ONE_WAY.code(), request, null, IHwBinder.FLAG_ONEWAY);
        }
        assertThat(server.awaitLine("one-way")).endsWith(": " + Kind.ONE_WAY.text);
        lab.checkLeaks();

        CompletableFuture<Long> death = new CompletableFuture<>();
        IHwBinder.DeathRecipient unlinked = _ -> death.complete(0L);
        assertThat(service.linkToDeath(unlinked, 1)).isTrue();
        assertThat(service.linkToDeath(death::complete, 42)).isTrue();
        assertThat(service.unlinkToDeath(unlinked)).isTrue();
        server.kill();
        assertThat(death).succeedsWithin(Wait.PATIENCE).isEqualTo(42L);
        assertThatThrownBy(service::ping).isInstanceOf(DeadObjectException.class);
        assertThat(service.linkToDeath(unlinked, 1)).isFalse();
    }
}
