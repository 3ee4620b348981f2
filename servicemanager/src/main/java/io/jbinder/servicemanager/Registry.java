package io.jbinder.servicemanager;

import io.jbinder.AndroidRelease;
import io.jbinder.IBinder;
import io.jbinder.WireFormat;
import io.jbinder.servicemanager.Callbacks.Subscription;
import io.jbinder.servicemanager.Policy.Declaration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * What a service manager does, whatever its dialect. Refusals are the exceptions that Android's manager sends. The
 * caller holds this object's monitor.
 */
final class Registry {
    private static final int DUMP_FLAG_PRIORITY_DEFAULT = 8;
    private static final int TICKS_UNTIL_IDLE = 1;
    /** No process has this uid, so the daemon's own name is in nobody's quota. */
    private static final int NOBODY = -1;

    private final WireFormat format;
    private final boolean legacy;
    private final Access access;
    private final Peers peers;
    private final Services services;
    private final Callbacks<String, IBinder> watchers;
    private final LazyClients<String, IBinder> lazyClients;
    private final Runnable startTicks;

    /**
     * @param strongCount the driver's count of strong references to a binder
     * @param startTicks asks for {@link #tick} to be called periodically until it returns false
     */
    Registry(WireFormat format, Policy policy, Log log, ToIntFunction<IBinder> strongCount, Runnable startTicks) {
        this.format = format;
        this.startTicks = startTicks;
        legacy = Method.of(format.release()).isEmpty();
        access = new Access(policy, log);
        peers = new Peers(format);
        DeathLinks<IBinder> links = new DeathLinks<>(this, Peers::linkToDeath);
        services = new Services(access, links, legacy);
        Quota quota = new Quota("callbacks");
        watchers = new Callbacks<>(log, links, quota);
        lazyClients = new LazyClients<>(
                new Callbacks<>(log, links, quota), services::get, strongCount, TICKS_UNTIL_IDLE, peers::onClients);
    }

    /** The object that answers on handle 0. */
    Protocol createProtocol() {
        AndroidRelease release = format.release();
        Protocol protocol = legacy ? new LegacyProtocol(this, release) : new AidlProtocol(this, release);
        // The old managers do not list themselves. But an empty Android 8 answers exactly as an empty Android 9 does,
        // and unlike a real Android we may well be empty when the first client probes.
        if (!legacy || release == AndroidRelease.ANDROID_8) {
            int pid = (int) ProcessHandle.current().pid();
            services.put(new Service("manager", protocol, NOBODY, pid, false, DUMP_FLAG_PRIORITY_DEFAULT));
        }
        return protocol;
    }

    void setPolicy(Policy policy) {
        access.setPolicy(policy);
    }

    /** Null if the name is absent or hidden from the caller. */
    @Nullable
    Service find(int uid, String name) {
        // Clients probe with the empty name, which is no refusal.
        if (name.isEmpty() || !access.check(Action.FIND, uid, name)) {
            return null;
        }
        Service service = services.get(name);
        if (service == null) {
            return null;
        }
        if (!service.isVisibleTo(uid)) {
            access.refused(
                    Action.FIND, uid, name, "the uid is isolated and the service was added without allowIsolated");
            return null;
        }
        lazyClients.handedOut(service);
        return service;
    }

    void add(Service service) {
        int uid = service.uid();
        String name = service.name();
        access.require(Action.ADD, uid, name);
        requireValidName(Action.ADD, uid, name);
        Service old = services.get(name);
        if (old != null && old.uid() != uid && uid != 0 && !access.allows(Action.REPLACE, uid, name)) {
            String owner = old.uid() == NOBODY ? "the manager" : "uid " + Integer.toUnsignedString(old.uid());
            String rule =
                    "it belongs to " + owner + ", and only its owner, root or a uid allowed to replace may take it";
            throw new SecurityException(access.refused(Action.REPLACE, uid, name, rule));
        }
        services.put(service);
        if (old != null && old.wasAddedBy(uid, service.pid())) {
            service.usage().hasClients = old.usage().hasClients;
        }
        for (Subscription<String, IBinder> watcher : watchers.of(name)) {
            announce(service, watcher);
        }
    }

    List<Service> list(int uid, int mask) {
        return services.list(uid, mask);
    }

    List<Service> listAll(int uid) {
        return services.all(uid);
    }

    void watch(int uid, int pid, String name, IBinder callback) {
        access.require(Action.FIND, uid, name);
        if (Access.isIsolated(uid) && format.release().compareTo(AndroidRelease.ANDROID_14) >= 0) {
            throw new SecurityException(access.refused(Action.FIND, uid, name, "isolated uids get no notifications"));
        }
        requireValidName(Action.FIND, uid, name);
        Subscription<String, IBinder> watcher = watchers.add(name, callback, uid, pid);
        Service service = services.get(name);
        if (service != null) {
            announce(service, watcher);
        }
    }

    void unwatch(int uid, String name, IBinder callback) {
        Subscription<String, IBinder> watcher = watchers.find(name, callback, uid);
        if (watcher == null) {
            access.require(Action.FIND, uid, name);
            throw new IllegalStateException("this callback is not registered for " + Names.quote(name));
        }
        watchers.remove(watcher);
    }

    void watchClients(int uid, int pid, String name, IBinder binder, IBinder callback) {
        Service service = ownService(uid, pid, name, binder);
        if (service == null) {
            throw new IllegalArgumentException("this binder is not registered as " + Names.quote(name));
        }
        lazyClients.register(service, callback);
        startTicks.run();
    }

    void tryUnregister(int uid, int pid, String name, IBinder binder) {
        Service service = ownService(uid, pid, name, binder);
        if (service == null) {
            throw new IllegalStateException("this binder is not registered as " + Names.quote(name));
        }
        // A service that never asked about its clients counts as having some, as on Android.
        if (!lazyClients.callbacks.has(name) || lazyClients.mayHaveClients(service)) {
            throw new IllegalStateException(Names.quote(name) + " may still have clients");
        }
        services.remove(name);
    }

    boolean tick() {
        return lazyClients.tick();
    }

    @Nullable
    Declaration declaration(int uid, String name) {
        access.require(Action.FIND, uid, name);
        return access.policy().declaration(name);
    }

    /** The matching declared names that the uid may find. It is a refusal if there are some and it may find none. */
    List<String> declaredNames(int uid, Predicate<Declaration> filter) {
        List<String> names = new ArrayList<>();
        String hidden = null;
        for (Declaration declaration : access.policy().declarations()) {
            if (!filter.test(declaration)) {
                continue;
            }
            if (access.allows(Action.FIND, uid, declaration.name())) {
                names.add(declaration.name());
            } else {
                hidden = declaration.name();
            }
        }
        if (names.isEmpty() && hidden != null) {
            access.require(Action.FIND, uid, hidden);
        }
        return names;
    }

    /** Whether the policy lets another uid do something. */
    boolean wouldAllow(int askingUid, int uid, String name, String permission) {
        access.require(Action.FIND, askingUid, name);
        return switch (permission) {
            case "find" -> access.allows(Action.FIND, uid, name);
            case "add" -> access.allows(Action.ADD, uid, name);
            case "list" -> access.policy().listingRefusal(uid) == null;
            default -> false;
        };
    }

    private @Nullable Service ownService(int uid, int pid, String name, IBinder binder) {
        access.require(Action.ADD, uid, name);
        Service service = services.get(name);
        if (service != null && !service.wasAddedBy(uid, pid)) {
            throw new UnsupportedOperationException(
                    "only the process that added " + Names.quote(name) + " may do this");
        }
        return service != null && service.binder().equals(binder) ? service : null;
    }

    private void requireValidName(Action action, int uid, String name) {
        if (!(legacy ? Names.hasValidLength(name) : Names.isValid(name))) {
            String rule = legacy ? "1 to " + Names.MAX_LENGTH + " characters" : Names.RULE;
            throw new IllegalArgumentException(access.refused(action, uid, name, "a name is " + rule));
        }
    }

    /** The policy is asked again, since it may have changed after the watcher came. */
    private void announce(Service service, Subscription<String, IBinder> watcher) {
        if (service.isVisibleTo(watcher.uid()) && access.check(Action.FIND, watcher.uid(), service.name())) {
            lazyClients.handedOut(service);
            peers.onRegistration(watcher.binder(), service);
        }
    }
}
