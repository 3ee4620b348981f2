package io.jbinder.system.reliability;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.system.support.Wait;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;

/** Short ways to serve, call and wait. The calls have no interface token, and their replies no status word. */
final class Calls {
    @SuppressWarnings("unused") // Keeps the compiler from leaving out the allocation.
    private static volatile byte[] litter;

    private Calls() {}

    interface Handler {
        void handle(int code, Parcel data, Parcel reply) throws Exception;
    }

    interface Job {
        void run(int index) throws Exception;
    }

    static Binder binder(Handler handler) {
        return new Binder() {
            @Override
            protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
                if (code > LAST_CALL_TRANSACTION) return false;
                try {
                    handler.handle(code, data, reply);
                    return true;
                } catch (RemoteException | RuntimeException passed) {
                    throw passed;
                } catch (Exception other) {
                    throw new AssertionError(other);
                }
            }
        };
    }

    /** Hands {@code object} to {@code client} through the device's manager. */
    static IBinder connect(ProcessState server, Binder object, ProcessState client) {
        server.startThreadPool();
        server.serviceManager().addService("service", object);
        return client.serviceManager().checkService("service");
    }

    static <T> T call(IBinder target, int code, Consumer<Parcel> request, Function<Parcel, T> result)
            throws RemoteException {
        try (Parcel data = Parcel.obtain(target);
                Parcel reply = Parcel.obtain()) {
            request.accept(data);
            if (!target.transact(code, data, reply, 0)) throw new AssertionError("Unknown code " + code);
            return result.apply(reply);
        }
    }

    static void call(IBinder target, int code, Consumer<Parcel> request) throws RemoteException {
        call(target, code, request, reply -> reply);
    }

    static int callInt(IBinder target, int code, int argument) throws RemoteException {
        return call(target, code, data -> data.writeInt(argument), Parcel::readInt);
    }

    static void post(IBinder target, int code, Consumer<Parcel> request) throws RemoteException {
        try (Parcel data = Parcel.obtain(target)) {
            request.accept(data);
            target.transact(code, data, null, IBinder.FLAG_ONEWAY);
        }
    }

    static <T> Future<T> start(Thread.Builder kind, Callable<T> work) {
        FutureTask<T> task = new FutureTask<>(work);
        kind.start(task);
        return task;
    }

    static List<Future<Object>> startAll(Thread.Builder kind, int count, Job job) {
        List<Future<Object>> tasks = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            int index = i;
            tasks.add(start(kind, () -> {
                job.run(index);
                return null;
            }));
        }
        return tasks;
    }

    /** For platform threads that make so many calls that they must detach by themselves. */
    static Job detaching(Job job, ProcessState... processes) {
        return index -> {
            try {
                job.run(index);
            } finally {
                for (ProcessState process : processes) process.threadState().detach();
            }
        };
    }

    static Thread.Builder platform() {
        return Thread.ofPlatform().daemon();
    }

    static <T> T result(Future<T> task) throws Exception {
        return task.get(Wait.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    }

    static void join(List<Future<Object>> tasks) throws Exception {
        for (Future<Object> task : tasks) result(task);
    }

    static long threadsNamed(String prefix) {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith(prefix))
                .count();
    }

    /** Allocates until the collector has run. */
    static void collectYoung() {
        WeakReference<Object> canary = new WeakReference<>(new Object());
        while (!canary.refersTo(null)) litter = new byte[1 << 18];
    }

    static void await(CountDownLatch latch) throws InterruptedException {
        if (!latch.await(Wait.PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
            throw new AssertionError(latch.getCount() + " events never came");
        }
    }
}
