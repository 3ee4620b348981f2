package io.jbinder.servicemanager;

import io.jbinder.hidl.IHwBinder;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Counts the uses of each HIDL binder, links to its death meanwhile, and lets go of it with the last use. */
final class HwHolds {
    private final Object lock;
    private final Consumer<IHwBinder> onDeath;
    private final Map<IHwBinder, Hold> holds = new HashMap<>();

    /** {@code onDeath} runs under {@code lock}, which the callers of the other methods hold. */
    HwHolds(Object lock, Consumer<IHwBinder> onDeath) {
        this.lock = lock;
        this.onDeath = onDeath;
    }

    void hold(IHwBinder binder) {
        holds.computeIfAbsent(binder, Hold::new).uses++;
    }

    /** For a binder that is held, and is to be kept beyond its request. Returns false if it has died. */
    boolean watch(IHwBinder binder) {
        Hold hold = holds.get(binder);
        if (hold != null && !hold.linked) hold.linked = binder.linkToDeath(hold, 0);
        return hold != null && hold.linked && !hold.dead;
    }

    void drop(IHwBinder binder) {
        Hold hold = holds.get(binder);
        if (hold == null || --hold.uses > 0) return;
        holds.remove(binder);
        if (hold.linked) binder.unlinkToDeath(hold);
        binder.releaseProxy();
    }

    private final class Hold implements IHwBinder.DeathRecipient {
        final IHwBinder binder;
        int uses;
        boolean linked;
        boolean dead;

        Hold(IHwBinder binder) {
            this.binder = binder;
        }

        @Override
        public void serviceDied(long cookie) {
            synchronized (lock) {
                dead = true;
                onDeath.accept(binder);
            }
        }
    }
}
