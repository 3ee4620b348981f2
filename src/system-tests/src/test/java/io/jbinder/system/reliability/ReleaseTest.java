package io.jbinder.system.reliability;

import static io.jbinder.system.reliability.Calls.await;
import static io.jbinder.system.reliability.Calls.call;
import static io.jbinder.system.reliability.Calls.detaching;
import static io.jbinder.system.reliability.Calls.join;
import static io.jbinder.system.reliability.Calls.platform;
import static io.jbinder.system.reliability.Calls.startAll;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.IBinder.DeathRecipient;
import io.jbinder.IBinder.FrozenStateChangeCallback;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import io.jbinder.system.support.Wait;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Several parts of a program share the one proxy of an object, and each releases its own use. */
class ReleaseTest extends Fixture {
    private IBinder factory;

    @BeforeEach
    void offerOneObject() {
        Binder object = new Binder("shared");
        factory = serve((code, data, reply) -> reply.writeStrongBinder(object));
        client.startThreadPool();
    }

    private IBinder fetch() throws RemoteException {
        return call(factory, 1, data -> {}, Parcel::readStrongBinder);
    }

    private void assertReleased(IBinder proxy) {
        assertThat(proxy.isBinderAlive()).isFalse();
        assertThatThrownBy(proxy::getInterfaceDescriptor).hasMessageContaining("was released");
        assertThatThrownBy(() -> proxy.linkToDeath(() -> {}, 0)).hasMessageContaining("was released");
        assertThat(client.stats().liveProxies()).isEqualTo(1);
        Wait.until("the server lets go", () -> server.stats().exportedObjects() == 1);
    }

    @Test
    void theObjectGoesWithTheLastUse() throws Exception {
        IBinder first = fetch();
        IBinder second = fetch();
        assertThat(second).isSameAs(first);

        first.releaseProxy();
        assertThat(second.isBinderAlive()).isTrue();
        assertThat(second.getInterfaceDescriptor()).isEqualTo("shared");

        second.releaseProxy();
        assertReleased(second);
    }

    @Test
    void noNumberOfReleasesLosesALink() throws Exception {
        IBinder proxy = fetch();
        CountDownLatch died = new CountDownLatch(1);
        proxy.linkToDeath(died::countDown, 0);

        for (int i = 0; i < 3; i++) proxy.releaseProxy();
        assertThat(proxy.getInterfaceDescriptor()).isEqualTo("shared");
        server.close();

        await(died);
        Wait.until("the link that fired has let go", () -> client.stats().liveProxies() == 1);
    }

    @Test
    void aReleasedProxyGoesWithItsLastLink() throws Exception {
        IBinder proxy = fetch();
        DeathRecipient recipient = () -> {};
        FrozenStateChangeCallback callback = (who, state) -> {};
        proxy.linkToDeath(recipient, 0);
        proxy.addFrozenStateChangeCallback(Runnable::run, callback);
        proxy.addFrozenStateChangeCallback(Runnable::run, callback);
        proxy.releaseProxy();

        assertThat(proxy.unlinkToDeath(recipient, 0)).isTrue();
        assertThat(proxy.unlinkToDeath(recipient, 0)).isFalse();
        assertThat(proxy.getInterfaceDescriptor()).isEqualTo("shared");

        assertThat(proxy.removeFrozenStateChangeCallback(callback)).isTrue();
        assertReleased(proxy);
    }

    @Test
    void aParcelGivesAWorkingProxyAfterTheLastRelease() throws Exception {
        IBinder proxy;
        try (Parcel data = Parcel.obtain(factory);
                Parcel reply = Parcel.obtain()) {
            factory.transact(1, data, reply, 0);
            reply.readStrongBinder().releaseProxy();
            reply.setDataPosition(0);
            proxy = reply.readStrongBinder();
        }

        assertThat(proxy.getInterfaceDescriptor()).isEqualTo("shared");
        proxy.releaseProxy();
        assertReleased(proxy);
    }

    @Test
    void readsThatRaceWithTheLastReleaseGetAWorkingProxy() throws Exception {
        Calls.Job user = index -> {
            for (int i = 0; i < 150; i++) {
                IBinder proxy = fetch();
                if (i % 3 == 0) {
                    DeathRecipient recipient = () -> {};
                    proxy.linkToDeath(recipient, 0);
                    assertThat(proxy.unlinkToDeath(recipient, 0)).isTrue();
                }
                assertThat(proxy.pingBinder()).isTrue();
                proxy.releaseProxy();
            }
        };

        join(startAll(platform(), 3, detaching(user, client)));

        assertThat(client.stats().liveProxies()).isEqualTo(1);
    }
}
