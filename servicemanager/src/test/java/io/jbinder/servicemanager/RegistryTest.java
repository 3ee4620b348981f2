package io.jbinder.servicemanager;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.WireFormat;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** The rules that are out of reach of a test on the driver: many uids, exact counts and the passing of time. */
class RegistryTest {
    private static final int PID = 77;
    private static final int ISOLATED = 1_099_000;

    private final List<String> log = new ArrayList<>();
    private final List<String> calls = new ArrayList<>();
    private final IBinder binder = new Binder();
    private long now;
    private int strongCount = 1;
    private final Registry registry = registry("14");

    private Registry registry(String release) {
        Log rationed = new Log(log::add, () -> now);
        return new Registry(WireFormat.parse(release), open(), rationed, b -> strongCount, () -> {});
    }

    private static Policy open() {
        return FakeAccounts.policy("version 1\nallow add,find,list user:* *");
    }

    private void add(int uid, String name) {
        registry.add(new Service(name, binder, uid, PID, false, 8));
    }

    private IBinder watcher() {
        return new Binder() {
            @Override
            protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
                data.enforceInterface("android.os.IServiceCallback");
                return calls.add(data.readString());
            }
        };
    }

    private IBinder clientCallback() {
        return new Binder() {
            @Override
            protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
                data.enforceInterface("android.os.IClientCallback");
                data.readStrongBinder();
                return calls.add("clients " + data.readBoolean());
            }
        };
    }

    @Test
    void withoutAFileOnlyRootAndTheManagersUserAdd() {
        registry.setPolicy(Policy.byDefault(1000));
        add(0, "roots");
        add(1000, "own");

        assertThat(registry.list(1001, 15)).extracting(Service::name).containsExactly("own", "roots");
        assertThatThrownBy(() -> add(1000, "roots")).hasMessageContaining("may not replace");
        assertThatThrownBy(() -> add(1001, "x *")).hasMessageEndingWith("may add names");
        String refusal = catchThrowable(() -> add(1001, "permission")).getMessage();
        assertThat(refusal).endsWith("with the line: allow add user:1001 permission");

        registry.setPolicy(FakeAccounts.policy("version 1\n" + refusal.substring(refusal.indexOf("allow add"))));
        add(1001, "permission");
        assertThat(Policy.byDefault(0).refusal(Action.ADD, -2, "a.b@1.0::IFoo/default"))
                .endsWith("allow add user:4294967294 a.b@1.0::IFoo/default");
    }

    @Test
    void aUidsNamesAreLimitedAndOthersGoOn() {
        for (int i = 0; i < Quota.PER_UID; i++) {
            add(1, "n" + i);
        }

        assertThatThrownBy(() -> add(1, "more")).hasMessageContaining("the limit is 16384 names for each uid");
        add(1, "n0");
        add(2, "more");
        add(0, "n1");
        add(1, "freed");
        assertThat(registry.listAll(1)).hasSize(Quota.PER_UID + 2);
    }

    @Test
    void allUidsTogetherAreLimitedButRootGoesOn() {
        for (int i = 0; i < Quota.TOTAL; i++) {
            add(1 + i % 8, "n" + i);
        }

        assertThatThrownBy(() -> add(9, "more")).hasMessageContaining("65536 names for all uids together");
        add(0, "more");
    }

    @Test
    void oneUidCannotMakeTheListingTooLargeToReceive() {
        assertThatThrownBy(() -> {
                    for (int i = 0; i < Quota.PER_UID; i++) {
                        add(1, "%0127d".formatted(i));
                    }
                })
                .hasMessageContaining("bytes of names");

        try (Parcel listing = Parcel.obtain()) {
            registry.listAll(2).forEach(service -> listing.writeString(service.name()));
            assertThat(listing.dataSize()).isBetween(700 << 10, 768 << 10);
        }
    }

    @Test
    void callbacksAreLimitedByNameAndByUid() {
        IBinder first = watcher();
        registry.watch(1, PID, "a", first);
        for (int i = 1; i < Callbacks.PER_UID_AND_NAME; i++) {
            registry.watch(1, PID, "a", watcher());
        }
        assertThatThrownBy(() -> registry.watch(1, PID, "a", watcher())).hasMessageContaining("1024 callbacks on one");
        for (int i = Callbacks.PER_UID_AND_NAME; i < Quota.PER_UID; i++) {
            registry.watch(1, PID, "n" + i, first);
        }
        assertThatThrownBy(() -> registry.watch(1, PID, "b", first)).hasMessageContaining("16384 callbacks for each");

        registry.watch(2, PID, "a", watcher());
        registry.unwatch(1, "a", first);
        registry.watch(1, PID, "b", first);
    }

    @Test
    void theLogIsEscapedAndRationedByUid() {
        for (int i = 0; i < 500; i++) {
            String name = "a\n\033\"" + i;
            assertThatThrownBy(() -> add(1, name)).isInstanceOf(IllegalArgumentException.class);
        }
        assertThatThrownBy(() -> add(2, "x".repeat(100_000))).isInstanceOf(IllegalArgumentException.class);
        now += 10_000_000_000L;
        assertThatThrownBy(() -> add(1, "")).isInstanceOf(IllegalArgumentException.class);

        assertThat(log).hasSize(103);
        assertThat(log.get(0)).startsWith("refused: uid 1 may not add \"a\\u000a\\u001b\\\"0\": a name is 1 to 127");
        assertThat(log.get(100)).startsWith("further refusals of uid 1");
        assertThat(log.get(101)).contains("uid 2").hasSizeLessThan(300);
    }

    @Test
    void aRefusalIsLoggedAgainOnlyAfterTenMinutesOrAReload() {
        Runnable poll = () -> assertThatThrownBy(() -> add(1, "a b")).hasMessageContaining("may not add");
        for (int second = 0; second < 600; second++, now += 1_000_000_000L) poll.run();
        assertThat(log).hasSize(1);
        poll.run();
        assertThat(log).hasSize(2);
        registry.setPolicy(open());
        poll.run();
        assertThat(log).hasSize(3);
    }

    @Test
    void aReloadedPolicyBindsOldWatchersAndListings() {
        registry.watch(1, PID, "secret", watcher());
        add(0, "secret");
        add(0, "open");
        assertThat(registry.list(1, 15)).hasSize(2);

        registry.setPolicy(FakeAccounts.policy("version 1\nallow add user:0 *\nallow find,list user:1 open"));

        assertThat(registry.list(1, 15)).extracting(Service::name).containsExactly("open");
        add(0, "secret");
        assertThat(calls).containsExactly("secret");
    }

    @Test
    void anIsolatedWatcherOfAndroid13HearsOnlyOfWhatItMayFind() {
        Registry android13 = registry("13");
        android13.watch(ISOLATED, PID, "a", watcher());

        android13.add(new Service("a", binder, 0, PID, false, 8));
        assertThat(calls).isEmpty();
        android13.add(new Service("a", binder, 0, PID, true, 8));
        assertThat(calls).containsExactly("a");
    }

    @Test
    void aLazyServiceHearsOnlyChangesAndGoesOnlyAfterATickWithoutClients() {
        add(1, "lazy");
        assertThatThrownBy(() -> registry.watchClients(1, PID + 1, "lazy", binder, clientCallback()))
                .isInstanceOf(UnsupportedOperationException.class);
        registry.watchClients(1, PID, "lazy", binder, clientCallback());
        assertThat(registry.tick()).isTrue();
        assertThat(calls).isEmpty();

        registry.find(2, "lazy");
        registry.find(3, "lazy");
        assertThatThrownBy(() -> registry.tryUnregister(1, PID, "lazy", binder)).hasMessageContaining("have clients");
        strongCount = 2;
        registry.tick();
        add(1, "lazy");
        registry.tick();
        assertThat(calls).containsExactly("clients true");

        strongCount = 1;
        registry.tick();
        registry.tryUnregister(1, PID, "lazy", binder);
        assertThat(calls).containsExactly("clients true", "clients false");
        assertThat(registry.find(2, "lazy")).isNull();
    }

    @Test
    void aClientCallbackIsNotGivenTheNextOwnersBinder() {
        add(1, "lazy");
        registry.watchClients(1, PID, "lazy", binder, clientCallback());
        add(0, "lazy");

        registry.find(2, "lazy");
        registry.tick();

        assertThat(calls).isEmpty();
    }

    @Test
    void randomRequestsAreAllAnswered() {
        Random random = new Random(3);
        byte[] input = new byte[600];
        for (int i = 0; i < 300; i++) {
            random.nextBytes(input);
            RequestFuzzer.fuzzerTestOneInput(input);
        }
    }
}
