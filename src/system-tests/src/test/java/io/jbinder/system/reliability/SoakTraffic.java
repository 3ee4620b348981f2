package io.jbinder.system.reliability;

import static io.jbinder.system.reliability.Calls.binder;
import static io.jbinder.system.reliability.Calls.call;
import static io.jbinder.system.reliability.Calls.callInt;

import io.jbinder.Binder;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RemoteException;
import io.jbinder.ServiceSpecificException;
import io.jbinder.system.support.Wait;
import java.time.Duration;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;

/** One thread's calls, and the object that serves them. Both count, so a lost, repeated or reordered call shows. */
final class SoakTraffic {
    private static final int SMALL = 1;
    private static final int BULK = 2;
    private static final int CALL_BACK = 3;
    private static final int NEW_OBJECT = 4;
    private static final int FILE = 5;
    private static final int THROW = 6;
    private static final int ONEWAY = 7;
    private static final int MOST_ONEWAYS_QUEUED = 200;

    final Binder service = binder(this::serve);

    private final SplittableRandom random;
    private final ParcelFileDescriptor file;
    private final AtomicInteger twoWaysServed = new AtomicInteger();
    private final AtomicInteger onewaysServed = new AtomicInteger();
    private final AtomicReference<String> disorder = new AtomicReference<>();
    private IBinder remote;
    private int twoWaysSent;
    private int onewaysSent;

    SoakTraffic(int seed, ParcelFileDescriptor file) {
        random = new SplittableRandom(seed);
        this.file = file;
    }

    void connectTo(IBinder proxy) {
        remote = proxy;
    }

    private void serve(int code, Parcel data, Parcel reply) throws RemoteException {
        int number = data.readInt();
        int expected = (code == ONEWAY ? onewaysServed : twoWaysServed).getAndIncrement();
        if (number != expected) disorder.compareAndSet(null, "Call " + number + " came in place of " + expected);
        if (code == THROW) throw new ServiceSpecificException(number, "planned");
        reply.writeNoException();
        reply.writeInt(number);
        switch (code) {
            case BULK -> {
                reply.writeString(data.readString());
                reply.writeByteArray(data.createByteArray());
            }
            case CALL_BACK -> reply.writeInt(callInt(data.readStrongBinder(), 1, 0));
            case NEW_OBJECT -> reply.writeStrongBinder(constant(number));
            case FILE -> {
                try (ParcelFileDescriptor received = data.readFileDescriptor()) {
                    reply.writeFileDescriptor(received);
                }
            }
            default -> {}
        }
    }

    private static Binder constant(int value) {
        return binder((code, data, reply) -> reply.writeInt(value));
    }

    /** Makes a random call, and returns how many transactions that took. */
    int step() throws RemoteException {
        require(disorder.get() == null);
        int number = twoWaysSent;
        int dice = random.nextInt(100);
        if (dice < 25) {
            if (onewaysSent - onewaysServed.get() > MOST_ONEWAYS_QUEUED) drain();
            int next = onewaysSent++;
            Calls.post(remote, ONEWAY, data -> data.writeInt(next));
        } else if (dice < 35) {
            bulk(number);
        } else if (dice < 40) {
            require(ask(CALL_BACK, data -> data.writeStrongBinder(constant(number)), Parcel::readInt) == number);
            return 2;
        } else if (dice < 45) {
            useNewObject(number);
            return 2;
        } else if (dice < 48) {
            ask(FILE, data -> data.writeFileDescriptor(file), Parcel::readFileDescriptor)
                    .close();
        } else if (dice < 50) {
            expectException(number);
        } else if (dice < 51) {
            try (var _ = Deadline.after(Duration.ofHours(1))) {
                ask(SMALL, data -> {}, reply -> reply);
            }
        } else {
            ask(SMALL, data -> {}, reply -> reply);
        }
        return 1;
    }

    private void bulk(int number) throws RemoteException {
        String text = "call " + number;
        byte[] bytes = new byte[random.nextInt(1 << random.nextInt(16))];
        Arrays.fill(bytes, (byte) number);
        require(ask(
                BULK,
                data -> {
                    data.writeString(text);
                    data.writeByteArray(bytes);
                },
                reply -> text.equals(reply.readString()) && Arrays.equals(bytes, reply.createByteArray())));
    }

    /** Some proxies are released, and the rest are left to the collector. */
    private void useNewObject(int number) throws RemoteException {
        IBinder object = ask(NEW_OBJECT, data -> {}, Parcel::readStrongBinder);
        require(callInt(object, 1, 0) == number);
        if (number % 4 > 1) return;
        IBinder.DeathRecipient recipient = () -> disorder.set("A live object was reported dead");
        object.linkToDeath(recipient, 0);
        if (number % 4 == 0) object.releaseProxy();
        require(object.unlinkToDeath(recipient, 0));
    }

    private void expectException(int number) throws RemoteException {
        try {
            ask(THROW, data -> {}, reply -> reply);
            require(false);
        } catch (ServiceSpecificException planned) {
            require(planned.errorCode == number);
        }
    }

    private <T> T ask(int code, Consumer<Parcel> arguments, Function<Parcel, T> result) throws RemoteException {
        int number = twoWaysSent++;
        return call(
                remote,
                code,
                data -> {
                    data.writeInt(number);
                    arguments.accept(data);
                },
                reply -> {
                    reply.readException();
                    require(reply.readInt() == number);
                    return result.apply(reply);
                });
    }

    /** Waits until all that was sent has been served, exactly once. */
    void drain() {
        Wait.until("the one-way calls have arrived", () -> onewaysServed.get() >= onewaysSent);
        require(disorder.get() == null && onewaysServed.get() == onewaysSent && twoWaysServed.get() == twoWaysSent);
    }

    private void require(boolean condition) {
        if (condition) return;
        throw new AssertionError(disorder.get() != null ? disorder.get() : "A wrong result near call " + twoWaysSent);
    }
}
