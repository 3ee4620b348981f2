package io.jbinder;

import io.jbinder.BinderException.Reason;
import io.jbinder.sys.Mutex;
import io.jbinder.sys.Support;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What this process has asked the manager to remember, and asks of each manager that follows it. */
final class ManagerRenewals implements IBinder.DeathRecipient {
    private static final long FIRST_PAUSE_MILLIS = 10;
    private static final long LONGEST_PAUSE_MILLIS = 500;

    private final BinderDevice process;

    /** Guards the fields below. */
    private final Mutex lock = new Mutex();

    private final Set<Renewal> standing = new LinkedHashSet<>();
    private boolean linked;
    private boolean due;
    private boolean renewing;

    ManagerRenewals(BinderDevice process) {
        this.process = process;
    }

    /**
     * Runs {@code register} now, and with each new manager until the result is closed, which runs {@code withdraw}.
     *
     * @param register must bear running twice with one manager, since a restart can race with it
     */
    ServiceManager.Registration keep(String what, Runnable register, Runnable withdraw) {
        Renewal renewal = new Renewal(what, register, withdraw);
        // In this order no restart is missed: whichever manager gets the request, we hear of its death.
        try (var _ = lock.lockWithStackCheck()) {
            standing.add(renewal);
        }
        boolean done = false;
        try {
            link();
            renewal.run();
            done = true;
            return renewal;
        } finally {
            if (!done) {
                renewal.cancel();
            }
        }
    }

    @Override
    public void binderDied() {
        try (var _ = lock.lockWithStackCheck()) {
            linked = false;
            due = true;
            if (!renewing && !standing.isEmpty()) {
                Support.daemon("jbinder-renew", this::renewWhileDue).start();
                renewing = true;
            }
        }
    }

    private void link() {
        try (var _ = lock.lockWithStackCheck()) {
            if (!linked) {
                try {
                    process.getContextObject().linkToDeath(this, 0);
                } catch (RemoteException e) {
                    throw ManagerErrors.of(process, e);
                }
                linked = true;
            }
        }
    }

    private void renewWhileDue() {
        try {
            long pause = FIRST_PAUSE_MILLIS;
            for (List<Renewal> round = nextRound(); !round.isEmpty(); round = nextRound()) {
                if (!renew(round)) {
                    try (var _ = lock.lockWithStackCheck()) {
                        due = true;
                    }
                    Thread.sleep(pause);
                    pause = Math.min(pause * 2, LONGEST_PAUSE_MILLIS);
                }
            }
        } catch (InterruptedException e) {
            try (var _ = lock.lockWithStackCheck()) {
                renewing = false;
            }
        }
    }

    private List<Renewal> nextRound() {
        try (var _ = lock.lockWithStackCheck()) {
            List<Renewal> round = due && !process.isClosed() ? List.copyOf(standing) : List.of();
            renewing = !round.isEmpty();
            due = false;
            return round;
        }
    }

    /** False while there is no manager to ask. */
    private boolean renew(List<Renewal> round) {
        for (Renewal renewal : round) {
            try {
                link();
                renewal.run();
            } catch (RuntimeException e) {
                if (isGone(e)) {
                    return false;
                }
                // It stays on the list: the manager after this one may take it.
                Support.warn("Could not register " + renewal.what + " with the new service manager", e);
            }
        }
        return true;
    }

    private boolean isGone(RuntimeException e) {
        return process.isClosed() || (e instanceof BinderException failure && failure.reason() == Reason.NO_MANAGER);
    }

    private final class Renewal implements ServiceManager.Registration {
        final String what;
        private final Runnable register;
        private final Runnable withdraw;
        private final Mutex running = new Mutex();
        private boolean cancelled;

        Renewal(String what, Runnable register, Runnable withdraw) {
            this.what = what;
            this.register = register;
            this.withdraw = withdraw;
        }

        void run() {
            try (var _ = running.lockWithStackCheck()) {
                if (!cancelled) {
                    register.run();
                }
            }
        }

        /** True the first time; {@code register} is not running and never will again. */
        boolean cancel() {
            try (var _ = lock.lockWithStackCheck()) {
                standing.remove(this);
            }
            try (var _ = running.lockWithStackCheck()) {
                boolean first = !cancelled;
                cancelled = true;
                return first;
            }
        }

        @Override
        public void close() {
            try {
                if (cancel()) {
                    withdraw.run();
                }
            } catch (RuntimeException e) {
                if (!isGone(e)) {
                    throw e;
                }
            }
        }
    }
}
