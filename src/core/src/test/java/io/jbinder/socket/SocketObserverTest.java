package io.jbinder.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.jbinder.Binder;
import io.jbinder.CallObserver;
import io.jbinder.CallObserver.Call;
import io.jbinder.DeadObjectException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import io.jbinder.ServiceSpecificException;
import io.jbinder.sys.Libc;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** What observers, logs and exceptions say of a call. */
class SocketObserverTest extends SocketTest {
    private static final String DESCRIPTOR = "test.IHardware";
    private static final List<String> METHODS = List.of("enableNFC", "refuse", "crash", "absent");

    private final List<Call> made = new CopyOnWriteArrayList<>();
    private final List<Call> handled = new CopyOnWriteArrayList<>();

    private final Binder hardware = new Binder(DESCRIPTOR) {
        @Override
        public String getTransactionName(int code) {
            return code <= 3 ? METHODS.get(code - 1) : null;
        }

        @Override
        protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
            if (code == 2) throw new ServiceSpecificException(7);
            if (code == 3) throw new ArithmeticException();
            reply.writeNoException();
            reply.writeInt(42);
            return code == 1;
        }
    };

    private static int call(IBinder target, int code, int flags) throws RemoteException {
        try (Parcel data = Parcel.obtain(target);
                Parcel reply = Parcel.obtain()) {
            data.writeInterfaceToken(DESCRIPTOR, METHODS.get(code - 1));
            if (!target.transact(code, data, reply, flags) || flags != 0) return -1;
            reply.readException();
            return reply.readInt();
        }
    }

    @Test
    void bothSidesSeeNameCallerSizesAndOutcome() throws Exception {
        serving.observer(handled::add);
        connecting.observer(made::add);
        IBinder root = start(hardware);

        assertThat(call(root, 1, 0)).isEqualTo(42);
        assertThatThrownBy(() -> call(root, 2, 0)).isInstanceOf(ServiceSpecificException.class);
        assertThatThrownBy(() -> call(root, 3, 0)).hasMessageStartingWith("IHardware.crash: The call to ");
        assertThat(call(root, 4, 0)).isEqualTo(-1);
        call(root, 1, IBinder.FLAG_ONEWAY);

        Calls.eventually(() -> assertThat(handled).hasSize(5));
        assertThat(handled)
                .extracting(Call::name, Call::outcome, Call::isOneway, Call::replySize)
                .containsExactly(
                        tuple("IHardware.enableNFC", "OK", false, 8),
                        tuple("IHardware.refuse", "ServiceSpecificException", false, 0),
                        tuple("IHardware.crash", "ArithmeticException", false, 0),
                        tuple("IHardware#4", "UNKNOWN_TRANSACTION", false, 0),
                        tuple("IHardware.enableNFC", "OK", true, 0));
        assertThat(made)
                .extracting(Call::method, Call::outcome, Call::replySize)
                .containsExactly(
                        tuple("enableNFC", "OK", 8),
                        tuple("refuse", "ServiceSpecificException", 20),
                        tuple("crash", "BinderStatusException", 0),
                        tuple("absent", "UNKNOWN_TRANSACTION", 0),
                        tuple("enableNFC", "OK", 0));
        assertThat(List.of(made.getFirst(), handled.getFirst()))
                .extracting(Call::isIncoming, Call::descriptor, Call::requestSize, Call::callingUid, Call::callingPid)
                .containsExactly(
                        tuple(false, DESCRIPTOR, 36, -1, -1),
                        tuple(true, DESCRIPTOR, 36, Libc.geteuid(), Libc.getpid()));
        assertThat(handled.getFirst().duration())
                .isBetween(Duration.ofNanos(1), made.getFirst().duration());
        assertThat(log.text()).isEqualTo("IHardware.crash threw");
    }

    @Test
    void aFailureNamesTheMethodWithoutAnObserver() throws Exception {
        IBinder root = start(hardware);
        client.close();

        assertThatThrownBy(() -> call(root, 1, 0))
                .isInstanceOf(DeadObjectException.class)
                .hasMessageStartingWith("IHardware.enableNFC: ");
    }

    @Test
    void theStartChoosesWhoHearsOfTheEndAndNeitherCanHarmTheCall() throws Exception {
        AtomicInteger starts = new AtomicInteger();
        connecting.observer(new CallObserver() {
            @Override
            public CallObserver onStart(Call call) {
                if (starts.incrementAndGet() == 1) throw new AssertionError("at the start");
                return made::add;
            }

            @Override
            public void onEnd(Call call) {
                throw new AssertionError("the wrong observer");
            }
        });
        serving.observer(_ -> {
            throw new IllegalStateException("at the end");
        });
        IBinder root = start(hardware);

        assertThat(List.of(call(root, 1, 0), call(root, 1, 0))).containsExactly(42, 42);
        assertThat(made).hasSize(1);
        assertThat(log.thrown())
                .extracting(Throwable::getMessage)
                .containsExactly("at the start", "at the end", "at the end");
    }

    @Test
    void anObserversOwnCallsAreNotObserved() throws Exception {
        IBinder[] root = {null};
        connecting.observer(call -> {
            if (root[0].pingBinder()) made.add(call);
        });
        root[0] = start(hardware);

        call(root[0], 1, 0);

        assertThat(made).extracting(Call::name).containsExactly("IHardware.enableNFC");
    }
}
