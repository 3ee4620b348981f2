package io.jbinder;

import io.jbinder.ManagerCalls.OddReply;
import io.jbinder.wire.ManagerDialect.Lookup;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes calls in the dialect of whichever manager has handle 0 now. The driver tells a process without a thread pool
 * nothing of a restart, so we ask: before every call but a lookup, and after any reply that does not fit. A lookup may
 * go out unchecked for a moment, because a name alone changes nothing in any dialect and the reply shows its layout.
 */
final class ManagerLink {
    private static final long TRUST_NANOS = 1_000_000_000;
    /** A call is made again for each new manager, but not for ever. */
    private static final int MAX_RETRIES = 3;

    interface Call<T> {
        T run(ManagerCalls calls) throws RemoteException;
    }

    interface Command {
        void run(ManagerCalls calls) throws RemoteException;
    }

    private final BinderDevice process;
    private volatile @Nullable ManagerCalls calls;
    private volatile long trustedUntil = System.nanoTime();

    ManagerLink(BinderDevice process) {
        this.process = process;
    }

    /** It spells out the loop of {@link #call}, whose lambda would be garbage. */
    @Nullable
    IBinder lookUp(String name, boolean start) {
        ManagerCalls current = calls;
        if (current == null || trustedUntil - System.nanoTime() <= 0) {
            current = verified();
        }
        for (int retries = 0; ; retries++) {
            try {
                return current.lookUp(name, start);
            } catch (RemoteException e) {
                current = recover(current, e, retries);
            }
        }
    }

    List<String> list(int mask) {
        return call(current -> current.list(mask));
    }

    <T> T call(Call<T> call) {
        ManagerCalls current = verified();
        for (int retries = 0; ; retries++) {
            try {
                return call.run(current);
            } catch (RemoteException e) {
                current = recover(current, e, retries);
            }
        }
    }

    void run(Command command) {
        call(current -> {
            command.run(current);
            return true;
        });
    }

    private ManagerCalls verified() {
        WireFormat format = process.format();
        if (process.configuredFormat() != null || ManagerProbe.stillSpeaks(process, format)) {
            return trust(format);
        }
        return redetect();
    }

    private ManagerCalls redetect() {
        trustedUntil = System.nanoTime();
        return trust(ManagerProbe.detect(process));
    }

    private ManagerCalls trust(WireFormat format) {
        ManagerCalls known = calls;
        return trust(known != null && known.format.equals(format) ? known : new ManagerCalls(process, format));
    }

    private ManagerCalls trust(ManagerCalls current) {
        process.adoptFormat(current.format);
        calls = current;
        trustedUntil = System.nanoTime() + TRUST_NANOS;
        return current;
    }

    /** Returns the dialect to try again in, or throws what the failure means. */
    private ManagerCalls recover(ManagerCalls failed, RemoteException failure, int retries) {
        boolean mayRetry = retries < MAX_RETRIES;
        if (!(failure instanceof OddReply odd)) {
            if (mayRetry && failure instanceof DeadObjectException && process.configuredFormat() == null) {
                return redetect();
            }
            throw ManagerErrors.of(process, failure);
        }
        boolean configured = process.configuredFormat() != null;
        if (mayRetry && !configured) {
            ManagerCalls current = odd.meaning == null ? redetect() : verified();
            if (!current.format.equals(failed.format)) {
                return current;
            }
        }
        if (odd.meaning != null) {
            throw odd.meaning;
        }
        Lookup shape = mayRetry && odd.isLayout() ? ManagerProbe.lookupShape(process, failed.format) : null;
        if (shape != null && shape != failed.lookup) {
            return trust(new ManagerCalls(process, failed.format, shape));
        }
        String evidence = String.valueOf(odd.getMessage());
        throw configured
                ? ManagerErrors.misconfigured(process, failed.format, evidence)
                : ManagerErrors.unknown(process, "it looks like Android " + failed.format + ", but " + evidence);
    }
}
