package io.jbinder.servicemanager;

import static io.jbinder.hidl.IHwBinder.BASE_INTERFACE;

import io.jbinder.hidl.HwBinder;
import io.jbinder.hidl.IHwBinder;
import io.jbinder.servicemanager.Callbacks.Subscription;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a hwservicemanager does. As on Android a refusal is null, false or empty, so only the log has its reason. The
 * caller holds this object's monitor.
 */
final class HwRegistry {
    static final int THREADS = 64;

    private static final int LONGEST_CHAIN = 64;
    /** Keeps a listing with all of one uid's names inside the 1 MiB that a client can receive. */
    private static final int NAMES_PER_UID = 2048;

    private static final int CALLBACKS_PER_UID = 1024;
    private static final int TICKS_UNTIL_IDLE = 2;

    private static final int NOBODY = -1;
    private static final HwName MANAGER = new HwName(HwProtocol.token(2), "default");

    final Access access;
    final LazyClients<HwService, IHwBinder> lazy;
    /** The threads that wait for a chain. The limits leave some for others, should the objects never answer. */
    final Quota waits = new Quota("unfinished adds", THREADS / 2, THREADS * 3 / 4);

    private final Map<HwName, HwService> table =
            new TreeMap<>(Comparator.comparing(HwName::fq).thenComparing(HwName::instance));
    private final DeathLinks<IHwBinder> links = new DeathLinks<>(this, HwPeers::linkToDeath);
    private final Quota names = new Quota("names", NAMES_PER_UID, 4 * NAMES_PER_UID);
    private final Callbacks<HwName, IHwBinder> watchers;
    private final Runnable startTicks;

    HwRegistry(Policy policy, Log log, ToIntFunction<IHwBinder> strongCount, Runnable startTicks) {
        access = new Access(policy, log);
        this.startTicks = startTicks;
        watchers = new Callbacks<>(log, links, callbackQuota());
        lazy = new LazyClients<>(
                new Callbacks<>(log, links, callbackQuota()),
                service -> service,
                strongCount,
                TICKS_UNTIL_IDLE,
                HwPeers::onClients);
    }

    private static Quota callbackQuota() {
        return new Quota("callbacks", CALLBACKS_PER_UID, 8 * CALLBACKS_PER_UID);
    }

    void addManager(HwBinder manager) {
        HwService service = new HwService(
                MANAGER, manager, NOBODY, (int) ProcessHandle.current().pid());
        for (int minor = 0; minor <= 2; minor++) put(new HwName(HwProtocol.token(minor), "default"), service);
        put(new HwName(BASE_INTERFACE, "default"), service);
    }

    @Nullable
    IHwBinder get(int uid, HwName name) {
        HwService service = table.get(name);
        if (!access.check(Action.FIND, uid, ruledAs(name, service)) || service == null) return null;
        lazy.handedOut(service);
        return service.binder();
    }

    /** Every service is filed as an IBase too, which must be no way around the rules for its own name. */
    private static String ruledAs(HwName name, @Nullable HwService service) {
        return (service != null && name.fq().equals(BASE_INTERFACE) ? service.name() : name).toString();
    }

    boolean add(int uid, int pid, String instance, IHwBinder binder, List<String> chain) {
        if (chain.isEmpty() || chain.size() > LONGEST_CHAIN) {
            return refuse(Action.ADD, uid, instance, "a chain has 1 to " + LONGEST_CHAIN + " interfaces");
        }
        List<HwName> all =
                chain.stream().distinct().map(fq -> new HwName(fq, instance)).toList();
        for (HwName name : all) {
            boolean everyones = name.fq().equals(BASE_INTERFACE) && !name.equals(all.getFirst());
            if (!everyones && !mayTake(uid, name)) return false;
        }
        HwService service = new HwService(all.getFirst(), binder, uid, pid);
        String limit = names.refusal(uid, all.size());
        if (limit != null) return refuse(Action.ADD, uid, service.toString(), limit);
        // Only the first can fail, since they share one death link.
        for (HwName name : all) {
            if (!links.link(binder, Map.entry(name, service), () -> remove(name, service))) return false;
        }
        HwService old = table.get(service.name());
        if (old != null) remove(old);
        for (HwName name : all) put(name, service);
        for (HwName name : all) {
            for (Subscription<HwName, IHwBinder> watcher : watchers.matching(each -> covers(each.topic(), name))) {
                announce(watcher, name, false);
            }
        }
        return true;
    }

    private boolean mayTake(int uid, HwName name) {
        String text = name.toString();
        if (!name.isValid()) return refuse(Action.ADD, uid, text, "a name is " + HwName.RULE);
        if (!access.check(Action.ADD, uid, text)) return false;
        HwService old = table.get(name);
        if (old == null || old.uid() == uid || uid == 0 || access.allows(Action.REPLACE, uid, ruledAs(name, old))) {
            return true;
        }
        return refuse(Action.REPLACE, uid, text, "only its owner, root or a uid allowed to replace may take it");
    }

    boolean refuse(Action action, int uid, String name, String rule) {
        access.refused(action, uid, name, rule);
        return false;
    }

    /** The names that the uid may list, in order. */
    Stream<Map.Entry<HwName, HwService>> list(int uid) {
        return table.entrySet().stream()
                .filter(entry -> access.allows(Action.LIST, uid, ruledAs(entry.getKey(), entry.getValue())));
    }

    /** The running instances of an interface that the uid may find. */
    List<String> instances(int uid, String fq) {
        return table.keySet().stream()
                .filter(name -> name.fq().equals(fq) && mayFind(uid, name))
                .map(HwName::instance)
                .toList();
    }

    /** The same for the declared ones, among which is the manager. */
    List<String> declaredInstances(int uid, String fq) {
        Stream<HwName> declared = access.policy().declarations().stream().map(each -> HwName.parse(each.name()));
        return Stream.concat(Stream.of(MANAGER), declared)
                .filter(name -> name.offers(fq) && mayFind(uid, new HwName(fq, name.instance())))
                .map(HwName::instance)
                .distinct()
                .toList();
    }

    private boolean mayFind(int uid, HwName name) {
        return access.allows(Action.FIND, uid, ruledAs(name, table.get(name)));
    }

    /** The policy is asked for each notification, since a watcher of all instances has no one name. */
    boolean watch(int uid, int pid, HwName topic, IHwBinder binder) {
        boolean all = topic.instance().isEmpty();
        if (!(all ? HwName.isInterface(topic.fq()) : topic.isValid())) {
            return refuse(Action.FIND, uid, topic.toString(), "a name is " + HwName.RULE);
        }
        if (!all && !access.check(Action.FIND, uid, topic.toString())) return false;
        Subscription<HwName, IHwBinder> watcher;
        try {
            watcher = watchers.add(topic, binder, uid, pid);
        } catch (IllegalStateException refused) {
            return false;
        }
        for (HwName name : List.copyOf(table.keySet())) {
            if (covers(topic, name)) announce(watcher, name, true);
        }
        return true;
    }

    boolean unwatch(int uid, HwName topics, IHwBinder binder) {
        return watchers.removeIf(
                each -> each.binder().equals(binder) && each.uid() == uid && covers(topics, each.topic()));
    }

    /** An empty part stands for all. */
    private static boolean covers(HwName pattern, HwName name) {
        return (pattern.fq().isEmpty() || pattern.fq().equals(name.fq()))
                && (pattern.instance().isEmpty() || pattern.instance().equals(name.instance()));
    }

    private void announce(Subscription<HwName, IHwBinder> watcher, HwName name, boolean preexisting) {
        if (mayFind(watcher.uid(), name)) HwPeers.onRegistration(watcher.binder(), name, preexisting);
    }

    /** Null unless that process has added that binder under that name. */
    @Nullable
    HwService ownService(int uid, int pid, HwName name, @Nullable IHwBinder binder) {
        HwService service = table.get(name);
        if (service != null && service.binder().equals(binder) && service.wasAddedBy(uid, pid)) return service;
        access.refused(Action.ADD, uid, name.toString(), "this process has not added that binder under that name");
        return null;
    }

    boolean watchClients(HwService service, IHwBinder callback) {
        try {
            lazy.register(service, callback);
        } catch (IllegalStateException refused) {
            return false;
        }
        startTicks.run();
        return true;
    }

    boolean tryUnregister(HwService service) {
        if (lazy.mayHaveClients(service)) return false;
        remove(service);
        return true;
    }

    private void put(HwName name, HwService service) {
        names.take(service.uid(), 1);
        HwService old = table.put(name, service);
        if (old != null) forget(name, old);
    }

    private void remove(HwService service) {
        for (HwName name : List.copyOf(table.keySet())) remove(name, service);
    }

    private void remove(HwName name, HwService service) {
        if (table.remove(name, service)) forget(name, service);
    }

    private void forget(HwName name, HwService service) {
        if (name.equals(service.name())) lazy.callbacks.of(service).forEach(lazy.callbacks::remove);
        names.take(service.uid(), -1);
        links.unlink(service.binder(), Map.entry(name, service));
    }
}
