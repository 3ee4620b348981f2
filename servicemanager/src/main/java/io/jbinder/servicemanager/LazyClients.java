package io.jbinder.servicemanager;

import io.jbinder.BinderException;
import io.jbinder.servicemanager.Callbacks.Subscription;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Tells lazy services whether they have clients, from the driver's count of references to them. Android's registrar
 * aborts if it is told the same thing twice, so only changes are sent.
 *
 * @param <T> what a client callback is registered for
 * @param <B> {@code IBinder} or {@code IHwBinder}
 */
final class LazyClients<T, B> {
    /** The daemon's own reference. */
    private static final int OWN_REFS = 1;
    /** The daemon's, and that of the onClients call which the service is handling while it calls us. */
    private static final int OWN_REFS_IN_CALL = 2;

    /** A registered service of either manager. */
    interface Registration<T, B> {
        T topic();

        B binder();

        int uid();

        int pid();

        Usage usage();

        /** The uid counts too: processes of other pid namespaces all have pid 0. */
        default boolean wasAddedBy(int callerUid, int callerPid) {
            return uid() == callerUid && pid() == callerPid;
        }
    }

    /** What is known of one service's clients. */
    static final class Usage {
        /** What the service was told last. */
        boolean hasClients;
        /** The binder went out since the last tick, so the driver's count may not show that client yet. */
        private boolean handedOut;
        /** The ticks in a row that found no client. */
        private int idleTicks;
    }

    /** Calls {@code IClientCallback.onClients}. */
    interface OnClients<B> {
        void send(B callback, B service, boolean hasClients);
    }

    final Callbacks<T, B> callbacks;

    private final Function<T, @Nullable Registration<T, B>> services;
    private final ToIntFunction<B> strongCount;
    private final int ticksUntilIdle;
    private final OnClients<B> onClients;

    LazyClients(
            Callbacks<T, B> callbacks,
            Function<T, @Nullable Registration<T, B>> services,
            ToIntFunction<B> strongCount,
            int ticksUntilIdle,
            OnClients<B> onClients) {
        this.callbacks = callbacks;
        this.services = services;
        this.strongCount = strongCount;
        this.ticksUntilIdle = ticksUntilIdle;
        this.onClients = onClients;
    }

    /** Throws as {@link Callbacks#add} does. */
    void register(Registration<T, B> service, B callback) {
        boolean known = callbacks.find(service.topic(), callback, service.uid()) != null;
        callbacks.add(service.topic(), callback, service.uid(), service.pid());
        if (service.usage().hasClients && !known) {
            onClients.send(callback, service.binder(), true);
        } else if (service.usage().handedOut || hasMoreRefs(service, OWN_REFS_IN_CALL)) {
            tell(service, true);
        }
    }

    /** The service's binder is on its way to a client. */
    void handedOut(Registration<T, B> service) {
        service.usage().handedOut = true;
        service.usage().idleTicks = 0;
        if (callbacks.has(service.topic())) tell(service, true);
    }

    /** For a service that asks to be unregistered. */
    boolean mayHaveClients(Registration<T, B> service) {
        if (!callbacks.has(service.topic())) return hasMoreRefs(service, OWN_REFS);
        if (hasMoreRefs(service, OWN_REFS_IN_CALL)) tell(service, true);
        return service.usage().hasClients || service.usage().handedOut;
    }

    /** The periodic check, which alone reports "no clients". Returns whether there is anything left to check. */
    boolean tick() {
        List<T> topics = callbacks.topics();
        for (T topic : topics) {
            Registration<T, B> service = services.apply(topic);
            if (service == null) continue;
            service.usage().handedOut = false;
            if (hasMoreRefs(service, OWN_REFS)) {
                tell(service, true);
            } else if (service.usage().hasClients && ++service.usage().idleTicks >= ticksUntilIdle) {
                tell(service, false);
            }
        }
        return !topics.isEmpty();
    }

    /** Where the driver cannot count, a lazy service is never told to go. */
    private boolean hasMoreRefs(Registration<T, B> service, int own) {
        try {
            return strongCount.applyAsInt(service.binder()) > own;
        } catch (BinderException | IllegalArgumentException | IllegalStateException cannotCount) {
            return true;
        }
    }

    private void tell(Registration<T, B> service, boolean hasClients) {
        service.usage().idleTicks = 0;
        if (service.usage().hasClients == hasClients) return;
        service.usage().hasClients = hasClients;
        for (Subscription<T, B> callback : callbacks.of(service.topic())) {
            // A callback may outlive its registration, but must not be given the binder of the name's next owner.
            if (service.wasAddedBy(callback.uid(), callback.pid())) {
                onClients.send(callback.binder(), service.binder(), hasClients);
            }
        }
    }
}
