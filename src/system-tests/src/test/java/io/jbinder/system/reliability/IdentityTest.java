package io.jbinder.system.reliability;

import static io.jbinder.system.reliability.Calls.callInt;
import static io.jbinder.system.reliability.Calls.result;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import io.jbinder.system.interop.Interop;
import io.jbinder.system.support.Child;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The callers are C++ processes: a client under another uid, and a service under ours. */
class IdentityTest extends Fixture {
    private static final int OTHER_UID = 4242;
    private static final Identity OWN =
            new Identity((int) ProcessHandle.current().pid(), 0);

    private final Queue<Identity> seen = new ConcurrentLinkedQueue<>();

    private record Identity(int pid, int uid) {
        static Identity ofCaller() {
            return new Identity(Binder.getCallingPid(), Binder.getCallingUid());
        }
    }

    private interface Hook {
        void run() throws RemoteException;
    }

    private static Interop hooked(Hook before) {
        return new Interop() {
            @Override
            protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
                before.run();
                return super.onTransact(code, data, reply, flags);
            }
        };
    }

    @BeforeEach
    void serveOnOneThread() {
        server = lab.open(options().maxThreads(1));
    }

    private Child stranger(String check) {
        Child stranger = lab.cpp("a14", "interop_client", "service", String.valueOf(OTHER_UID));
        Interop.check(stranger, check);
        return stranger;
    }

    @Test
    void aNestedCallHasItsOwnCallerAndTheOuterOneComesBack() throws Exception {
        Child helper = lab.cpp("a14", "interop_service", "helper");
        helper.awaitLine("serving");
        IBinder helping = server.serviceManager().checkService("helper");
        Interop inner = hooked(() -> {
            seen.add(Identity.ofCaller());
            Binder.clearCallingIdentity();
            seen.add(Identity.ofCaller());
        });
        Calls.connect(
                server,
                hooked(() -> {
                    seen.add(Identity.ofCaller());
                    Interop.nest(helping, inner, 1);
                    seen.add(Identity.ofCaller());
                }),
                client);

        Identity outer = new Identity(stranger("values").pid(), OTHER_UID);

        assertThat(seen).containsExactly(outer, new Identity(helper.pid(), 0), OWN, outer);
    }

    @Test
    void aOnewayCallHasAUidAndNoPid() {
        Calls.connect(server, hooked(() -> seen.add(Identity.ofCaller())), client);

        Child stranger = stranger("oneway");

        assertThat(seen).containsOnly(new Identity(0, OTHER_UID), new Identity(stranger.pid(), OTHER_UID));
        assertThat(seen).filteredOn(identity -> identity.pid == 0).hasSize(1000);
    }

    @Test
    void aDeathRecipientIsNotTheLastCaller() throws Exception {
        IBinder mortal = Calls.connect(client, new Binder(), server);
        CompletableFuture<Identity> inRecipient = new CompletableFuture<>();
        mortal.linkToDeath(() -> inRecipient.complete(Identity.ofCaller()), 0);
        Calls.connect(server, new Interop(), client);
        stranger("identity");

        client.close();

        assertThat(result(inRecipient)).isEqualTo(OWN);
    }

    @Test
    void anIdentityThatAHandlerLeftClearedIsNoCallerForADeathRecipient() throws Exception {
        IBinder service = serve((code, data, reply) -> {
            Binder.clearCallingIdentity();
            throw new IllegalStateException("before it was restored");
        });
        FutureTask<Integer> inRecipient = new FutureTask<>(Binder::getCallingUidOrThrow);
        Calls.connect(/* server= */ client, new Binder(), /* client= */ server).linkToDeath(inRecipient::run, 0);
        assertThatThrownBy(() -> Calls.call(service, 1, data -> {}, reply -> {
                    reply.readException();
                    return reply;
                }))
                .hasMessage("before it was restored");

        client.close();

        assertThatThrownBy(() -> result(inRecipient)).cause().hasMessageContaining("not handling a call");
    }

    @Test
    void binderAndTheThreadStateClearOneIdentity() {
        long token = client.threadState().clearCallingIdentity();
        assertThat(Binder.getCallingUidOrThrow()).isEqualTo(OWN.uid);
        Binder.restoreCallingIdentity(token);
        assertThatThrownBy(Binder::getCallingUidOrThrow).isInstanceOf(IllegalStateException.class);

        client.threadState().restoreCallingIdentity(Binder.clearCallingIdentity());
        assertThatThrownBy(Binder::getCallingUidOrThrow).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void whatAHandlerLeavesSetDoesNotReachTheNext() throws Exception {
        IBinder service = serve((code, data, reply) -> {
            if (code == 1) {
                Binder.restoreCallingIdentity((long) OTHER_UID << 32 | 1);
                Binder.setCallingWorkSourceUid(OTHER_UID);
                Deadline.after(Duration.ZERO);
                Thread.currentThread().interrupt();
                reply.writeInt(0);
                return;
            }
            seen.add(Identity.ofCaller());
            assertThat(Binder.getCallingWorkSourceUid()).isEqualTo(-1);
            assertThat(Thread.currentThread().isInterrupted()).isFalse();
            reply.writeBoolean(server.getContextObject().pingBinder());
        });

        callInt(service, 1, 0);

        assertThat(callInt(service, 2, 0)).isOne();
        assertThat(seen).containsExactly(OWN);
    }
}
