package io.jbinder.android.internal;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Gives each binder one counterpart on the other side, for as long as anyone can tell. */
public final class Binders {
    private static final String LOCAL_PEER = "android/os/Binder." + Rewriter.PEER_FIELD;
    private static final String PROXY_PEER = "android/os/BinderProxy." + Rewriter.PEER_FIELD;
    private static final String GET = ":Ljava/lang/Object;";
    private static final String SET = "=Ljava/lang/Object;";

    private final Framework framework;
    private final Reflection reflection;
    /** By the identity hash of core's binder: a key would keep it alive, and its class may override equals. */
    private final Map<Integer, List<ProxyReference>> proxies = new HashMap<>();

    private final ReferenceQueue<Object> collected = new ReferenceQueue<>();

    Binders(Framework framework) {
        this.framework = framework;
        this.reflection = framework.reflection;
    }

    @Nullable
    public Object toAndroid(@Nullable IBinder binder) {
        if (binder == null) return null;
        if (binder instanceof Local local && local.owner() == this) return local.android;
        // Initialises the class outside the lock.
        reflection.call("android/os/BinderProxy::getNativeFinalizer()J");
        return proxyOf(binder);
    }

    @Nullable
    IBinder fromAndroid(@Nullable Object binder) {
        if (binder == null) return null;
        if (isProxy(binder)) return remote(binder).binder;
        if (reflection.type("android/os/Binder").isInstance(binder)) return local(binder);
        throw new IllegalArgumentException("Only an android.os.Binder or a proxy of this framework can be sent, not a "
                + binder.getClass().getName());
    }

    boolean isProxy(Object binder) {
        return reflection.type("android/os/BinderProxy").isInstance(binder);
    }

    Remote remote(Object proxy) {
        return (Remote) reflection.get(PROXY_PEER + GET, proxy);
    }

    synchronized Local local(Object binder) {
        if (reflection.call(LOCAL_PEER + GET, binder) instanceof Local known) return known;
        Local local = new Local(binder);
        reflection.call(LOCAL_PEER + SET, binder, local);
        return local;
    }

    private synchronized Object proxyOf(IBinder binder) {
        for (Reference<?> gone = collected.poll(); gone != null; gone = collected.poll()) {
            ProxyReference reference = (ProxyReference) gone;
            proxies.computeIfPresent(
                    reference.hash, (_, alike) -> alike.remove(reference) && alike.isEmpty() ? null : alike);
        }
        int hash = System.identityHashCode(binder);
        List<ProxyReference> alike = proxies.computeIfAbsent(hash, _ -> new ArrayList<>(1));
        for (ProxyReference reference : alike) {
            Object proxy = reference.get();
            if (proxy != null && remote(proxy).binder == binder) return proxy;
        }
        Object proxy = reflection.get("android/os/BinderProxy.new(J)V", 0L);
        reflection.call(PROXY_PEER + SET, proxy, new Remote(binder));
        alike.add(new ProxyReference(proxy, hash, collected));
        return proxy;
    }

    private static final class ProxyReference extends WeakReference<Object> {
        final int hash;

        ProxyReference(Object proxy, int hash, ReferenceQueue<Object> queue) {
            super(proxy, queue);
            this.hash = hash;
        }
    }

    /** What stands behind an {@code android.os.BinderProxy}. */
    static final class Remote {
        final IBinder binder;
        /** Guards the listeners. Linking may wait for an ioctl thread, and a monitor would then hold a virtual thread's carrier. */
        final ReentrantLock lock = new ReentrantLock();

        final List<Listener> listeners = new ArrayList<>();

        Remote(IBinder binder) {
            this.binder = binder;
        }
    }

    /** A death recipient or freeze callback of the framework's, and the one that core was given for it. */
    record Listener(Object android, Object adapter) {}

    /** An {@code android.os.Binder} as core sees it. */
    final class Local extends Binder {
        private final Object android;

        private Local(Object android) {
            this.android = android;
        }

        private Binders owner() {
            return Binders.this;
        }

        @Override
        public @Nullable String getInterfaceDescriptor() {
            return (String) reflection.call("android/os/Binder.getInterfaceDescriptor()Ljava/lang/String;", android);
        }

        @Override
        public @Nullable String getTransactionName(int code) {
            return (String) reflection.call("android/os/Binder.getTransactionName(I)Ljava/lang/String;", android, code);
        }

        @Override
        protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
            if (isHandlingTransaction()) framework.link().noteTransport(data);
            long request = framework.parcels.borrow(data, true);
            long answer = framework.parcels.borrow(reply, false);
            int explicitIdentities = framework.binderNatives.swapExplicitIdentities(0);
            try {
                return (Boolean)
                        reflection.get("android/os/Binder.execTransact(IJJI)Z", android, code, request, answer, flags);
            } catch (RuntimeException noWireForm) {
                // As on Android, where the caller then sees an unknown transaction.
                SystemNatives.logW("A call ended in an exception that cannot cross processes", noWireForm);
                reply.setDataSize(0);
                return false;
            } finally {
                framework.binderNatives.swapExplicitIdentities(explicitIdentities);
                framework.parcels.nativeDestroy(request);
                framework.parcels.nativeDestroy(answer);
            }
        }

        @Override
        public String toString() {
            return android.toString();
        }
    }
}
