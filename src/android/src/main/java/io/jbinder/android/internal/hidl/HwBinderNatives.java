package io.jbinder.android.internal.hidl;

import io.jbinder.BadParcelableException;
import io.jbinder.BinderStatusException;
import io.jbinder.RemoteException;
import io.jbinder.android.internal.Framework;
import io.jbinder.android.internal.NativeAliases;
import io.jbinder.android.internal.Reflection;
import io.jbinder.android.internal.Rewriter;
import io.jbinder.hidl.HwBinder;
import io.jbinder.hidl.HwParcel;
import io.jbinder.hidl.HwProcessState;
import io.jbinder.hidl.HwServiceManager;
import io.jbinder.hidl.IHwBinder;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.NoSuchElementException;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** The natives of {@code HwBinder} and {@code HwRemoteBinder}, and the hwbinder device of one framework. */
public final class HwBinderNatives {
    private static final String LOCAL_PEER = "android/os/HwBinder." + Rewriter.PEER_FIELD;
    private static final String REMOTE_PEER = "android/os/HwRemoteBinder." + Rewriter.PEER_FIELD;
    private static final Duration FOR_EVER = ChronoUnit.FOREVER.getDuration();

    private static final ClassValue<HwBinderNatives> BY_BINDER_CLASS = new ClassValue<>() {
        @Override
        protected HwBinderNatives computeValue(Class<?> binder) {
            return new HwBinderNatives(Framework.of(binder));
        }
    };

    private final Framework framework;
    private final Reflection reflection;
    private final HwParcelNatives parcels;
    private final ReentrantLock lock = new ReentrantLock();
    private @Nullable HwProcessState process;
    /** As on Android, until {@code configureRpcThreadpool} says otherwise. */
    private volatile int maxThreads = 1;

    private HwBinderNatives(Framework framework) {
        this.framework = framework;
        reflection = framework.reflection;
        parcels = new HwParcelNatives(framework, this);
    }

    public static HwBinderNatives of(Framework framework) {
        return BY_BINDER_CLASS.get(framework.reflection.type("android/os/Binder"));
    }

    /** Null for a class that is none of HIDL's. */
    public static @Nullable Object of(Framework framework, String owner) {
        if (!owner.startsWith("android/os/Hw") && !owner.startsWith("android/os/Hidl")) return null;
        HwBinderNatives binders = of(framework);
        if (owner.equals("android/os/HwParcel")) return binders.parcels;
        return owner.equals("android/os/HwBlob") ? binders.parcels.blobs : binders;
    }

    public void attach(HwProcessState wanted) {
        HwProcessState used = process(wanted);
        if (used != wanted) {
            throw new IllegalStateException("The framework classes already use " + used + ". Close that first.");
        }
    }

    private HwProcessState process(@Nullable HwProcessState wanted) {
        lock.lock();
        try {
            if (process == null || (wanted != null && process.isClosed())) {
                process = wanted != null ? wanted : HwProcessState.open(HwProcessState.defaultDevice(), maxThreads);
            }
            return process;
        } finally {
            lock.unlock();
        }
    }

    /** As on Android, any use of the manager starts the pool. */
    private HwServiceManager manager() {
        HwProcessState device = process(null);
        device.startThreadPool();
        return device.serviceManager();
    }

    /** The original, or a new {@code HwRemoteBinder} that equals the others for this binder. */
    public Object toAndroid(IHwBinder binder) {
        if (binder instanceof Local local && local.owner() == this) return local.android;
        Object remote = reflection.get("android/os/HwRemoteBinder.new()V");
        reflection.call(REMOTE_PEER + "=Ljava/lang/Object;", remote, binder);
        return remote;
    }

    public IHwBinder fromAndroid(Object binder) {
        boolean local = reflection.type("android/os/HwBinder").isInstance(binder);
        return (IHwBinder) reflection.get(
                local ? LOCAL_PEER + ":Ljava/lang/Object;" : REMOTE_PEER + ":Ljava/lang/Object;", binder);
    }

    static long native_init() {
        return 0;
    }

    void native_setup(Object self) {
        reflection.call(LOCAL_PEER + "=Ljava/lang/Object;", self, new Local(self));
    }

    @NativeAliases({"native_setup_empty", "native_report_sysprop_change", "nativeFinalize"})
    static void nothing() {}

    /** Undeclared services are always looked for. */
    static void setTrebleTestingOverride(boolean override) {}

    static int getPidIfSharable() {
        return (int) ProcessHandle.current().pid();
    }

    void configureRpcThreadpool(long threads, boolean callerWillJoin) {
        maxThreads = Math.clamp(callerWillJoin ? threads - 1 : threads, 1, Integer.MAX_VALUE);
    }

    void joinRpcThreadpool() {
        process(null).joinThreadPool();
    }

    void registerService(Object self, String instance) {
        try {
            manager().addService(instance, fromAndroid(self));
        } catch (RemoteException e) {
            throw raise(e);
        }
    }

    /** Only a declared service is waited for, since another may never come. */
    Object getService(String name, String instance, boolean retry) {
        try {
            HwServiceManager manager = manager();
            boolean waits = retry && manager.getTransport(name, instance) == HwServiceManager.Transport.HWBINDER;
            IHwBinder found = manager.waitForService(name, instance, waits ? FOR_EVER : Duration.ZERO);
            if (found != null) return toAndroid(found);
        } catch (RemoteException e) {
            throw raise(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        throw new NoSuchElementException("There is no service " + name + "/" + instance);
    }

    void transact(Object self, int code, Object request, @Nullable Object reply, int flags) {
        HwParcelNatives.Peer answer = reply == null ? null : parcels.peer(reply);
        if (answer != null) {
            answer.recallDescriptors();
            answer.holdsReply = true;
        }
        try {
            fromAndroid(self).transact(code, parcels.twinOf(request), answer == null ? null : answer.parcel, flags);
        } catch (RemoteException e) {
            throw raise(e);
        }
    }

    /** Unlike an ordinary proxy, a HIDL one reports a failed handler as a RemoteException. */
    private RuntimeException raise(RemoteException e) {
        boolean unknown = e instanceof BinderStatusException s && s.status() == BinderStatusException.UNKNOWN_ERROR;
        throw framework.errors.raise(unknown ? new RemoteException(e.getMessage(), e) : e);
    }

    boolean linkToDeath(Object self, Object recipient, long cookie) {
        return fromAndroid(self).linkToDeath(new Recipient(reflection, recipient), cookie);
    }

    boolean unlinkToDeath(Object self, Object recipient) {
        return fromAndroid(self).unlinkToDeath(new Recipient(reflection, recipient));
    }

    @NativeAliases("equals")
    boolean isSame(Object self, @Nullable Object other) {
        return other != null && self.getClass().isInstance(other) && fromAndroid(self) == fromAndroid(other);
    }

    @NativeAliases("hashCode")
    int hashOf(Object self) {
        return fromAndroid(self).hashCode();
    }

    private record Recipient(Reflection reflection, Object android) implements IHwBinder.DeathRecipient {
        @Override
        public void serviceDied(long cookie) {
            reflection.call("android/os/IHwBinder$DeathRecipient.serviceDied(J)V", android, cookie);
        }
    }

    /** An {@code android.os.HwBinder} as the library sees it. */
    private final class Local extends HwBinder {
        private final Object android;

        Local(Object android) {
            this.android = android;
        }

        HwBinderNatives owner() {
            return HwBinderNatives.this;
        }

        @Override
        protected void onTransact(int code, HwParcel request, HwParcel reply, int flags) {
            HwParcelNatives.Peer in = new HwParcelNatives.Peer(request, true);
            try {
                reflection.call(
                        "android/os/HwBinder.onTransact(ILandroid/os/HwParcel;Landroid/os/HwParcel;I)V",
                        android,
                        code,
                        parcels.toAndroid(in),
                        parcels.toAndroid(new HwParcelNatives.Peer(reply, true)),
                        flags);
            } catch (NoSuchElementException e) {
                throw e.getCause() instanceof BadParcelableException malformed ? malformed : e;
            } finally {
                in.recallDescriptors();
            }
        }
    }
}
