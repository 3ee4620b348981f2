package io.jbinder.servicemanager;

import io.jbinder.IBinder;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The table of names, and its limits. */
final class Services {
    /** Keeps a listing with all of one uid's names inside the 1 MiB that a client can receive. */
    static final int NAME_BYTES_PER_UID = 768 << 10;

    private final Access access;
    private final DeathLinks<IBinder> links;
    private final boolean newestFirst;
    private final Map<String, Service> entries = new LinkedHashMap<>();
    private final Quota count = new Quota("names");
    private final Quota bytes = new Quota("bytes of names", NAME_BYTES_PER_UID, Integer.MAX_VALUE);

    // The old protocol asks for a listing one name at a time, which must not take quadratic time.
    private @Nullable Listing lastListing;

    private record Listing(Policy policy, int uid, int mask, List<Service> services) {}

    Services(Access access, DeathLinks<IBinder> links, boolean newestFirst) {
        this.access = access;
        this.links = links;
        this.newestFirst = newestFirst;
    }

    @Nullable
    Service get(String name) {
        return entries.get(name);
    }

    void put(Service service) {
        Service old = entries.get(service.name());
        if (old == null || old.uid() != service.uid()) {
            requireRoom(service);
        }
        if (!links.link(service.binder(), service, () -> remove(service.name()))) {
            throw new IllegalStateException("the binder is dead");
        }
        entries.put(service.name(), service);
        account(service, 1);
        if (old != null) {
            forget(old);
        }
    }

    void remove(String name) {
        Service service = entries.remove(name);
        if (service != null) {
            forget(service);
        }
    }

    /** The services that the uid may list and whose priority has a bit of the mask. */
    List<Service> list(int uid, int mask) {
        Listing last = lastListing;
        if (last == null || last.policy() != access.policy() || last.uid() != uid || last.mask() != mask) {
            List<Service> services = all(uid);
            services.removeIf(service -> (service.priority() & mask) == 0);
            last = new Listing(access.policy(), uid, mask, services);
            lastListing = last;
        }
        return last.services();
    }

    /** The services that the uid may list. */
    List<Service> all(int uid) {
        access.requireListing(uid);
        List<Service> services = new ArrayList<>();
        for (Service service : entries.values()) {
            if (access.allows(Action.LIST, uid, service.name())) {
                services.add(service);
            }
        }
        if (newestFirst) {
            return services.reversed();
        }
        services.sort(Comparator.comparing(Service::name));
        return services;
    }

    private void requireRoom(Service service) {
        String limit = count.refusal(service.uid(), 1);
        if (limit == null && service.uid() != 0) {
            limit = bytes.refusal(service.uid(), Names.wireSize(service.name()));
        }
        if (limit != null) {
            throw new IllegalStateException(access.refused(Action.ADD, service.uid(), service.name(), limit));
        }
    }

    private void forget(Service service) {
        account(service, -1);
        links.unlink(service.binder(), service);
    }

    private void account(Service service, int sign) {
        count.take(service.uid(), sign);
        bytes.take(service.uid(), sign * Names.wireSize(service.name()));
        lastListing = null;
    }
}
