package io.jbinder.servicemanager;

import io.jbinder.RemoteException;
import io.jbinder.hidl.HwParcel;
import io.jbinder.hidl.IHwBinder;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** The HIDL callbacks of one interface, each registered for a topic. */
final class HwCallbacks<T> {
    private static final int PER_UID = 1024;
    private static final int TOTAL = 8192;

    record Subscriber<T>(T topic, IHwBinder binder, int uid) {}

    private final String token;
    private final HwHolds holds;
    private final Log log;
    private final Quota quota = new Quota("callbacks", PER_UID, TOTAL);
    private final Set<Subscriber<T>> all = new LinkedHashSet<>();

    HwCallbacks(String token, HwHolds holds, Log log) {
        this.token = token;
        this.holds = holds;
        this.log = log;
    }

    /** Returns whether it is registered now. */
    boolean add(Subscriber<T> callback) {
        if (all.contains(callback)) return true;
        String limit = quota.refusal(callback.uid(), 1);
        if (limit != null) log.refused("watch", callback.uid(), callback.topic().toString(), limit);
        if (limit != null || !holds.watch(callback.binder())) return false;
        holds.hold(callback.binder());
        quota.take(callback.uid(), 1);
        return all.add(callback);
    }

    List<Subscriber<T>> matching(Predicate<Subscriber<T>> filter) {
        return all.stream().filter(filter).toList();
    }

    boolean removeIf(Predicate<Subscriber<T>> filter) {
        List<Subscriber<T>> gone = matching(filter);
        for (Subscriber<T> callback : gone) {
            all.remove(callback);
            quota.take(callback.uid(), -1);
            holds.drop(callback.binder());
        }
        return !gone.isEmpty();
    }

    /** Calls the interface's only method. It is one-way, so no peer can hold the daemon up. */
    void send(Subscriber<T> callback, Consumer<HwParcel> arguments) {
        try (HwParcel request = new HwParcel()) {
            request.writeInterfaceToken(token);
            arguments.accept(request);
            callback.binder().transact(1, request, null, IHwBinder.FLAG_ONEWAY);
        } catch (RemoteException | SecurityException deadOrFull) {
            // Its death notice removes a dead one.
        }
    }
}
