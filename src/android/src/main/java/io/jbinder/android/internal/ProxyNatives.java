package io.jbinder.android.internal;

import io.jbinder.BadParcelableException;
import io.jbinder.BinderException;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import io.jbinder.ServiceSpecificException;
import io.jbinder.android.internal.Binders.Listener;
import io.jbinder.android.internal.Binders.Remote;
import java.lang.ref.Reference;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The natives of {@code android.os.BinderProxy}. */
final class ProxyNatives {
    /** Asks for a report of noted app-ops in the reply; it means nothing to the driver. */
    private static final int FLAG_COLLECT_NOTED_APP_OPS = 0x2;

    private final Framework framework;

    ProxyNatives(Framework framework) {
        this.framework = framework;
    }

    boolean pingBinder(Object proxy) {
        try (Deadline _ = framework.link().deadline()) {
            return target(proxy).pingBinder();
        }
    }

    boolean isBinderAlive(Object proxy) {
        return target(proxy).isBinderAlive();
    }

    @Nullable
    Object getExtension(Object proxy) {
        try (Deadline _ = framework.link().deadline()) {
            return framework.binders.toAndroid(target(proxy).getExtension());
        } catch (RemoteException e) {
            throw framework.errors.raise(e);
        }
    }

    String getInterfaceDescriptor(Object proxy) {
        try (Deadline _ = framework.link().deadline()) {
            return Objects.requireNonNullElse(target(proxy).getInterfaceDescriptor(), "");
        } catch (RemoteException unanswered) {
            return ""; // As on Android.
        }
    }

    boolean transactNative(Object proxy, int code, Object data, @Nullable Object reply, int flags) {
        Parcel request =
                framework.parcels.behind(Objects.requireNonNull(data, "data")).parcel();
        Parcel answer = reply == null ? null : framework.parcels.behind(reply).forReply();
        try (Deadline _ = framework.link().deadline()) {
            return target(proxy).transact(code, request, answer, flags & ~FLAG_COLLECT_NOTED_APP_OPS);
        } catch (RemoteException | ServiceSpecificException | BadParcelableException e) {
            // The last two come straight from a binder of core's in this process.
            throw framework.errors.raise(e);
        } finally {
            // Their finalizers close the parcels.
            Reference.reachabilityFence(data);
            Reference.reachabilityFence(reply);
        }
    }

    @NativeAliases("linkToDeathNative")
    void linkToDeath(Object proxy, Object recipient, int flags) {
        Objects.requireNonNull(recipient, "recipient");
        Remote remote = framework.binders.remote(proxy);
        IBinder.DeathRecipient adapter = () -> framework.reflection.call(
                "android/os/BinderProxy::sendDeathNotice(Landroid/os/IBinder$DeathRecipient;Landroid/os/IBinder;)V",
                recipient,
                proxy);
        remote.lock.lock();
        try {
            remote.binder.linkToDeath(adapter, flags);
            remote.listeners.add(new Listener(recipient, adapter));
        } catch (RemoteException e) {
            throw framework.errors.raise(e);
        } finally {
            remote.lock.unlock();
        }
    }

    @NativeAliases("unlinkToDeathNative")
    boolean unlinkToDeath(Object proxy, Object recipient, int flags) {
        Remote remote = framework.binders.remote(proxy);
        IBinder.DeathRecipient adapter = take(remote, recipient, IBinder.DeathRecipient.class);
        if (adapter != null) return remote.binder.unlinkToDeath(adapter, flags);
        if (remote.binder.isBinderAlive()) throw new NoSuchElementException("Death link does not exist");
        return false;
    }

    void addFrozenStateChangeCallbackNative(Object proxy, Object callback) {
        Remote remote = framework.binders.remote(proxy);
        IBinder.FrozenStateChangeCallback adapter = (_, state) -> framework.reflection.call(
                "android/os/BinderProxy::invokeFrozenStateChangeCallback"
                        + "(Landroid/os/IBinder$FrozenStateChangeCallback;Landroid/os/IBinder;I)V",
                callback,
                proxy,
                state);
        try {
            remote.binder.addFrozenStateChangeCallback(Runnable::run, adapter);
        } catch (RemoteException e) {
            throw framework.errors.raise(e);
        } catch (BinderException oldKernel) {
            throw new UnsupportedOperationException(oldKernel.getMessage(), oldKernel);
        }
        remote.lock.lock();
        try {
            remote.listeners.add(new Listener(callback, adapter));
        } finally {
            remote.lock.unlock();
        }
    }

    boolean removeFrozenStateChangeCallbackNative(Object proxy, Object callback) {
        Remote remote = framework.binders.remote(proxy);
        IBinder.FrozenStateChangeCallback adapter = take(remote, callback, IBinder.FrozenStateChangeCallback.class);
        return adapter != null && remote.binder.removeFrozenStateChangeCallback(adapter);
    }

    private IBinder target(Object proxy) {
        return framework.binders.remote(proxy).binder;
    }

    private static <T> @Nullable T take(Remote remote, Object android, Class<T> kind) {
        remote.lock.lock();
        try {
            for (Iterator<Listener> all = remote.listeners.iterator(); all.hasNext(); ) {
                Listener listener = all.next();
                if (listener.android() != android || !kind.isInstance(listener.adapter())) continue;
                all.remove();
                return kind.cast(listener.adapter());
            }
            return null;
        } finally {
            remote.lock.unlock();
        }
    }
}
