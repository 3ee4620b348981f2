package io.jbinder.system.reliability;

import static io.jbinder.system.reliability.Calls.binder;
import static io.jbinder.system.reliability.Calls.call;
import static io.jbinder.system.reliability.Calls.callInt;
import static io.jbinder.system.reliability.Calls.post;
import static io.jbinder.system.reliability.Calls.result;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Binder;
import io.jbinder.BinderStatusException;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.system.support.Wait;
import java.time.Duration;
import java.util.Collections;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The stack ends at every point of a call in turn. After each test the lab checks the driver's books. */
class OverflowTest extends Fixture {
    private static final int NUMBER = 1;
    private static final int OBJECTS = 2;
    private static final int CALL_BACK = 3;

    private final AtomicInteger numbers = new AtomicInteger();

    private interface Step {
        void run() throws Exception;
    }

    /** Runs a step in each frame on the way back from an overflow, until it has passed a few times in a row. */
    private static final class Sweep {
        private final Step step;
        int overflows;
        int passes;
        Throwable other;

        Sweep(Step step) {
            this.step = step;
        }

        @SuppressWarnings("InfiniteRecursion") // The overflow ends it.
        void descend() {
            try {
                descend();
            } catch (StackOverflowError end) {
                // This is the deepest frame.
            }
            if (passes == 5 || other != null) return;
            try {
                step.run();
                passes++;
            } catch (StackOverflowError cut) {
                overflows++;
                passes = 0;
            } catch (Throwable failure) {
                other = failure;
            }
        }
    }

    private static void atEveryDepth(Step step) throws Exception {
        // A class whose first use overflows stays broken, whoever wrote it.
        step.run();
        Sweep sweep = new Sweep(step);
        sweep.descend();
        assertThat(sweep.other).isNull();
        assertThat(sweep.overflows).isPositive();
        assertThat(sweep.passes).isEqualTo(5);
    }

    private void onSmallStack(Step step) throws Exception {
        FutureTask<Void> task = new FutureTask<>(() -> {
            step.run();
            client.threadState().detach();
            return null;
        });
        Thread.ofPlatform().daemon().stackSize(256 * 1024).start(task);
        result(task);
    }

    private IBinder service() {
        return serve((code, data, reply) -> {
            if (code == NUMBER) {
                reply.writeInt(data.readInt());
            } else if (code == OBJECTS) {
                data.readStrongBinder().releaseProxy();
                try (ParcelFileDescriptor file = data.readFileDescriptor()) {
                    reply.writeStrongBinder(new Binder());
                    reply.writeFileDescriptor(file);
                }
            } else {
                IBinder callback = data.readStrongBinder();
                try {
                    reply.writeInt(callInt(callback, NUMBER, 0));
                } catch (BinderStatusException overflowed) {
                    reply.writeInt(overflowed.status());
                }
            }
        });
    }

    /** An answer that belonged to an earlier call would have the wrong number. */
    private void plainCall(IBinder service) throws RemoteException {
        int number = numbers.incrementAndGet();
        if (callInt(service, NUMBER, number) != number) throw new AssertionError("Another call's reply");
    }

    private static void callWithObjects(IBinder service, ParcelFileDescriptor file) throws RemoteException {
        try (Parcel data = Parcel.obtain(service);
                Parcel reply = Parcel.obtain()) {
            data.writeStrongBinder(new Binder());
            data.writeFileDescriptor(file);
            service.transact(OBJECTS, data, reply, 0);
            IBinder fresh = reply.readStrongBinder();
            reply.readFileDescriptor().close();
            IBinder.DeathRecipient recipient = () -> {};
            fresh.linkToDeath(recipient, 0);
            fresh.unlinkToDeath(recipient, 0);
            fresh.releaseProxy();
        }
    }

    private void sweepAllKinds(IBinder service) throws Exception {
        Binder callback = binder((code, data, reply) -> reply.writeInt(callInt(service, NUMBER, 7)));
        try (var _ = new Log();
                ParcelFileDescriptor file = ParcelFileDescriptor.fromFd(0)) {
            atEveryDepth(() -> plainCall(service));
            atEveryDepth(() -> post(service, NUMBER, data -> data.writeInt(0)));
            atEveryDepth(() -> callWithObjects(service, file));
            atEveryDepth(() -> {
                int answer = call(service, CALL_BACK, data -> data.writeStrongBinder(callback), Parcel::readInt);
                if (answer == BinderStatusException.UNKNOWN_ERROR) throw new StackOverflowError();
                if (answer != 7) throw new AssertionError(answer);
            });
        }
        plainCall(service);
    }

    @Test
    void onAPlatformThread() throws Exception {
        IBinder service = service();
        client.startThreadPool();
        onSmallStack(() -> sweepAllKinds(service));
        // The service, held by the manager and the client.
        lab.awaitHolding(1, 1);
    }

    @Test
    @Tag("slow")
    void underADeadline() throws Exception {
        IBinder service = service();
        client.startThreadPool();
        onSmallStack(() -> {
            try (var _ = Deadline.after(Duration.ofDays(1))) {
                sweepAllKinds(service);
            }
        });
        lab.awaitHolding(1, 1);
    }

    @Test
    @Tag("slow")
    void onAVirtualThread() throws Exception {
        IBinder service = service();
        client.startThreadPool();
        result(Caller.VIRTUAL.start(() -> {
            sweepAllKinds(service);
            return null;
        }));
        lab.awaitHolding(1, 1);
    }

    @Test
    void aOnewayStreamOutlivesHandlersThatOverflowWhileCallingOut() throws Exception {
        Binder echo = binder((code, data, reply) -> reply.writeInt(data.readInt()));
        ProcessState caller = server;
        IBinder other = Calls.connect(lab.open(options()), echo, caller);
        Queue<Class<?>> ends = new ConcurrentLinkedQueue<>();
        IBinder service = serve((code, data, reply) -> {
            try {
                callEverDeeper(other);
            } catch (Throwable end) {
                ends.add(end.getClass());
                throw end;
            }
        });

        try (var _ = new Log()) {
            for (int i = 0; i < 12; i++) post(service, 1, data -> {});
            Wait.until("all twelve have run", () -> ends.size() == 12);
            Wait.until("they are logged", () -> server.stats().outstandingBuffers() == 0);
        }

        assertThat(ends).containsExactlyElementsOf(Collections.nCopies(12, StackOverflowError.class));
        assertThat(other.isBinderAlive()).isTrue();
    }

    /** Skips the calls until the end of the stack is near, which an emulator would take minutes to reach. */
    private void callEverDeeper(IBinder other) throws RemoteException {
        int[] depth = {0};
        try {
            recurse(other, depth, Integer.MAX_VALUE);
        } catch (StackOverflowError end) {
            int first = depth[0] - 1000;
            depth[0] = 0;
            recurse(other, depth, first);
        }
    }

    private void recurse(IBinder other, int[] depth, int first) throws RemoteException {
        if (depth[0]++ >= first && depth[0] % 8 == 0) plainCall(other);
        if (depth[0] > 0) recurse(other, depth, first);
    }
}
