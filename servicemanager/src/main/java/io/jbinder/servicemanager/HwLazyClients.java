package io.jbinder.servicemanager;

import io.jbinder.hidl.IHwBinder;
import io.jbinder.servicemanager.HwCallbacks.Subscriber;
import java.util.List;
import java.util.function.ToIntFunction;

/** Tells lazy HIDL services whether they have clients, from the driver's count of references to them. */
final class HwLazyClients {
    /** The daemon's own reference. */
    private static final int KNOWN = 1;

    private static final int IDLE_TICKS = 2;

    final HwCallbacks<HwService> callbacks;

    private final ToIntFunction<IHwBinder> strongCount;
    private final Runnable startTicks;

    HwLazyClients(HwHolds holds, Log log, ToIntFunction<IHwBinder> strongCount, Runnable startTicks) {
        callbacks = new HwCallbacks<>("android.hidl.manager@1.2::IClientCallback", holds, log);
        this.strongCount = strongCount;
        this.startTicks = startTicks;
    }

    boolean register(HwService service, IHwBinder binder) {
        Subscriber<HwService> callback = new Subscriber<>(service, binder, service.uid);
        boolean known = !callbacks.matching(callback::equals).isEmpty();
        if (!callbacks.add(callback)) return false;
        if (service.hasClients && !known) send(callback);
        startTicks.run();
        return true;
    }

    /** The service's binder is on its way to a client. */
    void handedOut(HwService service) {
        service.idleTicks = 0;
        if (!service.hasClients) tell(service, true);
    }

    boolean mayHaveClients(HwService service) {
        if (of(service).isEmpty()) return strongCount.applyAsInt(service.binder) > KNOWN;
        // A service asks from within the notice that it is idle, which holds a reference too.
        return service.hasClients || strongCount.applyAsInt(service.binder) > KNOWN + 1;
    }

    /** The periodic check, which alone reports "no clients". Returns whether there is anything left to check. */
    boolean tick() {
        List<HwService> watched = callbacks.matching(_ -> true).stream()
                .map(Subscriber::topic)
                .distinct()
                .toList();
        for (HwService service : watched) {
            if (strongCount.applyAsInt(service.binder) > KNOWN) handedOut(service);
            else if (service.hasClients && ++service.idleTicks >= IDLE_TICKS) tell(service, false);
        }
        return !watched.isEmpty();
    }

    private List<Subscriber<HwService>> of(HwService service) {
        return callbacks.matching(callback -> callback.topic() == service);
    }

    private void tell(HwService service, boolean hasClients) {
        service.hasClients = hasClients;
        of(service).forEach(this::send);
    }

    private void send(Subscriber<HwService> callback) {
        callbacks.send(callback, request -> {
            request.writeStrongBinder(callback.topic().binder);
            request.writeBool(callback.topic().hasClients);
        });
    }
}
