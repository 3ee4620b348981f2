package io.jbinder.socket;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Calls and services in one line each. */
final class Calls {
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(60);

    private Calls() {}

    interface Handler {
        void handle(Parcel data, Parcel reply) throws Exception;
    }

    interface Writer {
        void write(Parcel data) throws Exception;
    }

    interface Reader<T> {
        T read(Parcel reply) throws Exception;
    }

    interface Check {
        void run() throws Exception;
    }

    /** An object that knows code 1. */
    static Binder service(Handler handler) {
        return new Binder("test.IService") {
            @Override
            protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
                if (code != 1) return false;
                attempt(() -> handler.handle(data, reply));
                return true;
            }
        };
    }

    static Binder echo() {
        return service((data, reply) -> reply.writeByteArray(data.createByteArray()));
    }

    static byte[] echo(IBinder target, byte[] bytes) throws RemoteException {
        return call(target, data -> data.writeByteArray(bytes), Parcel::createByteArray);
    }

    static <T> T call(IBinder target, Writer writer, Reader<T> reader) throws RemoteException {
        try (Parcel data = Parcel.obtain(target);
                Parcel reply = Parcel.obtain()) {
            attempt(() -> writer.write(data));
            if (!target.transact(1, data, reply, 0)) throw new AssertionError(target + " does not know code 1");
            return reader.read(reply);
        } catch (RemoteException | RuntimeException passed) {
            throw passed;
        } catch (Exception other) {
            throw new AssertionError(other);
        }
    }

    static <T> T ask(IBinder target, Reader<T> reader) throws RemoteException {
        return call(target, _ -> {}, reader);
    }

    static void tell(IBinder target, Writer writer) throws RemoteException {
        call(target, writer, _ -> null);
    }

    static void post(IBinder target, Writer writer) throws RemoteException {
        try (Parcel data = Parcel.obtain(target)) {
            attempt(() -> writer.write(data));
            target.transact(1, data, null, IBinder.FLAG_ONEWAY);
        }
    }

    private static void attempt(Check step) throws RemoteException {
        try {
            step.run();
        } catch (RemoteException | RuntimeException passed) {
            throw passed;
        } catch (Exception other) {
            throw new AssertionError(other);
        }
    }

    /** Repeats assertions until they hold. */
    static void eventually(Check check) throws Exception {
        long began = System.nanoTime();
        for (long pause = 20_000; ; pause = Math.min(2 * pause, 50_000_000)) {
            try {
                check.run();
                return;
            } catch (AssertionError notYet) {
                if (System.nanoTime() - began > PATIENCE_NANOS) throw notYet;
                LockSupport.parkNanos(pause);
            }
        }
    }
}
