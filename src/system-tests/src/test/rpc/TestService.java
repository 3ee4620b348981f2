import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.Binder;
import io.jbinder.BinderStatusException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RemoteException;
import io.jbinder.VsockAddress;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ref.WeakReference;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.atomic.AtomicReference;

/**
 * One client's root object in AOSP's binderRpcTest. The test counts references, and expects what C++ does: a proxy that
 * is not kept goes with the call that brought it.
 */
final class TestService extends IBinderRpcTest.Stub {
    private static final IBinder SAME = new Binder();
    private static final AtomicReference<IBinder> HELD = new AtomicReference<>();
    private static final List<WeakReference<IBinderRpcSession>> OPENED = new CopyOnWriteArrayList<>();
    /** A binder that the reply needs, to be released once it has been written. */
    private static final ThreadLocal<IBinder> REPEATED = new ThreadLocal<>();

    private final SocketAddress client;
    /** Not a lock, since another thread gives it back. */
    private final Semaphore gate = new Semaphore(1);

    private final SynchronousQueue<Object> handOff = new SynchronousQueue<>();

    TestService(SocketAddress client) {
        this.client = client;
    }

    @Override
    public boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
        // A Java stub, Android's too, checks the token before the code. The test sends an unknown code with no token.
        if (code > TRANSACTION_blockingRecvInt && code <= LAST_CALL_TRANSACTION) return false;
        try {
            return super.onTransact(code, data, reply, flags);
        } finally {
            release(REPEATED.get());
            REPEATED.remove();
        }
    }

    private static void release(IBinder binder) {
        if (binder != null) binder.releaseProxy();
    }

    @Override
    public void sendString(String text) {}

    @Override
    public String doubleString(String text) {
        return text + text;
    }

    @Override
    public int getClientPort() {
        return client instanceof VsockAddress vsock ? vsock.port() : ((InetSocketAddress) client).getPort();
    }

    @Override
    public int[] countBinders() {
        return TestServer.server.sessions().stream()
                .mapToInt(session ->
                        session.stats().liveProxies() + session.stats().exportedObjects())
                .toArray();
    }

    @Override
    public IBinder getNullBinder() {
        return null;
    }

    @Override
    public int pingMe(IBinder binder) {
        boolean alive = binder.pingBinder();
        release(binder);
        return alive ? 0 : BinderStatusException.DEAD_OBJECT;
    }

    @Override
    public IBinder repeatBinder(IBinder binder) {
        REPEATED.set(binder);
        return binder;
    }

    @Override
    public void holdBinder(IBinder binder) {
        release(HELD.getAndSet(binder));
    }

    @Override
    public IBinder getHeldBinder() {
        return HELD.get();
    }

    @Override
    public void nestMe(IBinderRpcTest other, int calls) throws RemoteException {
        if (calls > 0) other.nestMe(this, calls - 1);
        release(other.asBinder());
    }

    @Override
    public IBinder alwaysGiveMeTheSameBinder() {
        return SAME;
    }

    @Override
    public IBinderRpcSession openSession(String name) {
        IBinderRpcSession session = new IBinderRpcSession.Stub() {
            @Override
            public String getName() {
                return name;
            }
        };
        OPENED.add(new WeakReference<>(session));
        return session;
    }

    /** Asks the collector, so that an object counts for as long as the library holds it in any way. */
    @Override
    public int getNumOpenSessions() {
        System.gc();
        return (int) OPENED.stream().filter(session -> !session.refersTo(null)).count();
    }

    @Override
    public void lock() {
        gate.acquireUninterruptibly();
    }

    @Override
    public void unlockInMsAsync(int millis) {
        sleepMsAsync(millis);
        gate.release();
    }

    @Override
    public void lockUnlock() {
        lock();
        gate.release();
    }

    @Override
    public void sleepMs(int millis) {
        // The cases use this call to wait for one-way calls, since libbinder holds it up behind them. We do not.
        for (int tries = 0; tries < 600 && TestServer.server.stats().parkedCalls() > 0; tries++) sleepMsAsync(100);
        sleepMsAsync(millis);
    }

    @Override
    public void sleepMsAsync(int millis) {
        waitFor(() -> {
            Thread.sleep(millis);
            return null;
        });
    }

    @Override
    public void doCallback(IBinderRpcCallback callback, boolean oneway, boolean delayed, String value)
            throws RemoteException {
        if (delayed) {
            Thread.ofPlatform().start(() -> {
                try {
                    doCallback(callback, oneway, false, value);
                } catch (RemoteException lost) {
                    // The test may hang up as soon as it has the value.
                    System.err.println("The delayed callback ended in " + lost);
                }
            });
            return;
        }
        try {
            if (oneway) callback.sendOnewayCallback(value);
            else callback.sendCallback(value);
        } finally {
            release(callback.asBinder());
        }
    }

    @Override
    public void doCallbackAsync(IBinderRpcCallback callback, boolean oneway, boolean delayed, String value)
            throws RemoteException {
        doCallback(callback, oneway, delayed, value);
    }

    @Override
    public void die(boolean cleanUp) {
        if (cleanUp) System.exit(1);
        Runtime.getRuntime().halt(1);
    }

    @Override
    public void scheduleShutdown() {
        Thread.ofPlatform().start(TestServer.server::close);
    }

    @Override
    public void useKernelBinderCallingId() {
        Binder.getCallingPid();
    }

    @Override
    public ParcelFileDescriptor echoAsFile(String content) {
        try {
            ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
            try (var out = new ParcelFileDescriptor.AutoCloseOutputStream(pipe[1])) {
                out.write(content.getBytes(UTF_8));
            }
            return pipe[0];
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    @Override
    public ParcelFileDescriptor concatFiles(List<ParcelFileDescriptor> files) {
        StringBuilder all = new StringBuilder();
        for (ParcelFileDescriptor file : files) {
            try (var in = new ParcelFileDescriptor.AutoCloseInputStream(file)) {
                all.append(new String(waitFor(in::readAllBytes), UTF_8));
            }
        }
        return echoAsFile(all.toString());
    }

    @Override
    public void blockingSendFdOneway(ParcelFileDescriptor file) {
        handOver(file);
    }

    @Override
    public ParcelFileDescriptor blockingRecvFd() {
        return (ParcelFileDescriptor) waitFor(handOff::take);
    }

    @Override
    public void blockingSendIntOneway(int number) {
        handOver(number);
    }

    @Override
    public int blockingRecvInt() {
        return (Integer) waitFor(handOff::take);
    }

    private void handOver(Object value) {
        waitFor(() -> {
            handOff.put(value);
            return null;
        });
    }

    private static <T> T waitFor(Callable<T> step) {
        try {
            return step.call();
        } catch (Exception failure) {
            throw new IllegalStateException(failure);
        }
    }
}
