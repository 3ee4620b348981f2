package io.jbinder.benchmarks;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.util.Objects.requireNonNull;

import io.jbinder.Binder;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;

/** The service that {@link BinderClient} calls, written by hand and again on generated stubs. */
public final class BinderServer extends Binder {
    static final int CALL = 1;
    static final int STREAM = 2;
    static final int DRAIN = 3;
    static final int TAKE_BINDER = 4;
    static final int TAKE_DESCRIPTOR = 5;
    static final int MAKE = 6;
    static final int VIEW = 7;
    static final int GARBAGE = 8;
    /** One-way calls between two drains; they must fit the mapping. */
    static final int BATCH = 250;

    private static final Semaphore BATCHES = new Semaphore(0);

    private final AtomicInteger streamed = new AtomicInteger();

    private BinderServer() {
        super(IBench.DESCRIPTOR);
    }

    public static void main(String[] args) throws InterruptedException {
        ProcessState process = ProcessState.self();
        process.startThreadPool();
        process.serviceManager().addService("bench", new BinderServer());
        process.serviceManager().addService("generated", new IBench.Stub() {
            @Override
            public int call(byte[] bytes) {
                return bytes.length;
            }
        });
        System.out.println("ready");
        Thread.currentThread().join();
    }

    @Override
    protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
        if (code > GARBAGE) return super.onTransact(code, data, reply, flags);
        data.enforceInterface(IBench.DESCRIPTOR);
        if (code == VIEW) return answerInPlace(requireNonNull(data.readInPlace()), reply);
        byte[] bytes = requireNonNull(data.createByteArray());
        switch (code) {
            case STREAM -> {
                if (streamed.incrementAndGet() % BATCH == 0) BATCHES.release();
                return true;
            }
            case DRAIN -> BATCHES.acquireUninterruptibly();
            // Released here, as C++ does when its pointer goes, so that the cost falls within the round.
            case TAKE_BINDER -> requireNonNull(data.readStrongBinder()).releaseProxy();
            case TAKE_DESCRIPTOR -> data.readFileDescriptor().close();
            default -> {}
        }
        reply.writeNoException();
        reply.writeInt(bytes.length);
        if (code == MAKE) reply.writeStrongBinder(new BinderServer());
        if (code == GARBAGE) reply.writeLongArray(Garbage.soFar());
        return true;
    }

    /** The caller has put the length at the end of the bytes. */
    private static boolean answerInPlace(MemorySegment bytes, Parcel reply) {
        reply.writeNoException();
        reply.writeInt(bytes.get(JAVA_INT, bytes.byteSize() - Integer.BYTES));
        return true;
    }
}
