package io.jbinder;

import io.jbinder.BinderException.Reason;
import io.jbinder.sys.Mutex;
import io.jbinder.sys.Support;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** What this process has asked the manager to remember, and asks of each manager that follows it. */
final class ManagerRenewals implements IBinder.DeathRecipient {
    private static final long LONGEST_WAIT_NANOS = 500_000_000;
    /** Android's manager logs each refusal. */
    private static final long LONGEST_RETRY_NANOS = 5_000_000_000L;

    private final BinderDevice process;

    /** Guards the fields below. */
    private final Mutex lock = new Mutex();

    private final Set<Renewal> standing = new LinkedHashSet<>();
    /** Those that the present manager does not have. */
    private final Set<Renewal> due = new LinkedHashSet<>();

    private boolean linked;
    private @Nullable Thread renewer;

    ManagerRenewals(BinderDevice process) {
        this.process = process;
    }

    /**
     * Runs {@code register} now if there is a manager, and with each new manager until the result is closed, which runs {@code withdraw}.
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
            if (!registerNow(renewal)) {
                renewLater(List.of(renewal));
                Support.log().log(
                        System.Logger.Level.INFO,
                        "Waiting for a service manager on " + process.name() + " to register " + what);
            }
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
            renewLater(List.copyOf(standing));
        }
    }

    /** False while there is no manager to ask. */
    private boolean registerNow(Renewal renewal) {
        try {
            link();
            renewal.run();
            return true;
        } catch (BinderException e) {
            if (e.reason() != Reason.NO_MANAGER) {
                throw e;
            }
            return false;
        }
    }

    private void renewLater(List<Renewal> renewals) {
        try (var _ = lock.lockWithStackCheck()) {
            due.addAll(renewals);
            if (renewer == null && !due.isEmpty()) {
                Thread starting = Support.daemon("jbinder-renew", this::renewWhileDue);
                starting.start();
                renewer = starting;
            } else if (renewer != Thread.currentThread()) {
                LockSupport.unpark(renewer);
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
        Backoff waits = new Backoff(LONGEST_WAIT_NANOS);
        Backoff retries = new Backoff(LONGEST_RETRY_NANOS);
        for (List<Renewal> round = nextRound(); !round.isEmpty(); round = nextRound()) {
            List<Renewal> failed = new ArrayList<>();
            boolean managed = true;
            for (Renewal renewal : round) {
                try {
                    managed = managed && registerNow(renewal);
                    if (!managed) {
                        failed.add(renewal);
                    }
                } catch (RuntimeException | Error e) {
                    failed.add(renewal);
                    renewal.report(e);
                }
            }
            if (!failed.isEmpty()) {
                renewLater(failed);
                (managed ? waits : retries).reset();
                Support.park(this, (managed ? retries : waits).next());
            }
        }
    }

    private List<Renewal> nextRound() {
        try (var _ = lock.lockWithStackCheck()) {
            due.retainAll(standing);
            List<Renewal> round = process.isClosed() ? List.of() : List.copyOf(due);
            due.clear();
            if (round.isEmpty()) {
                renewer = null;
            }
            return round;
        }
    }

    private boolean isGone(RuntimeException e) {
        return process.isClosed() || (e instanceof BinderException failure && failure.reason() == Reason.NO_MANAGER);
    }

    private final class Renewal implements ServiceManager.Registration {
        private final String what;
        private final Runnable register;
        private final Runnable withdraw;
        private final Mutex running = new Mutex();
        private boolean cancelled;
        private volatile @Nullable String refusal;

        Renewal(String what, Runnable register, Runnable withdraw) {
            this.what = what;
            this.register = register;
            this.withdraw = withdraw;
        }

        void run() {
            try (var _ = running.lockWithStackCheck()) {
                if (!cancelled) {
                    register.run();
                    if (refusal != null) {
                        refusal = null;
                        Support.log().log(System.Logger.Level.INFO, "The service manager has now taken " + what);
                    }
                }
            }
        }

        /** Logs a refusal unless it is the same as the last. */
        void report(Throwable failure) {
            String previous = refusal;
            refusal = failure.toString();
            if (!process.isClosed() && !failure.toString().equals(previous)) {
                Support.warn("Could not register " + what + " with the service manager, and will keep trying", failure);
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
