package io.jbinder.kernel;

import io.jbinder.RemoteException;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.LocalObject;
import io.jbinder.transport.Payload;
import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;
import org.jspecify.annotations.Nullable;

/** The Flight Recorder event of a pool with no free thread. Its name and fields are part of the API. */
@SuppressWarnings("unused") // The recorder reads the fields.
final class StarvationEvents {
    private StarvationEvents() {}

    static Payload serve(
            KernelTransport transport, LocalObject target, CallContext context, int code, Payload data, int flags)
            throws RemoteException {
        if (context.caller().callDepth() > 1) return target.serve(context, code, data, flags);
        ThreadPool pool = transport.pool;
        Starved event = new Starved();
        event.device = transport.name();
        event.threads = pool.threads();
        boolean starved = pool.busy.incrementAndGet() >= event.threads && event.threads > 0 && !pool.canGrow();
        try {
            event.begin();
            return target.serve(context, code, data, flags);
        } finally {
            pool.busy.decrementAndGet();
            if (starved) event.commit();
        }
    }

    @Name("io.jbinder.PoolStarved")
    @Label("Binder Pool Starved")
    @Description("A call took the last free thread of a pool that cannot grow; it lasts as long as that call")
    @Category("jbinder")
    @StackTrace(false)
    static final class Starved extends Event {
        @Label("Device")
        @Nullable
        String device;

        @Label("Threads")
        int threads;
    }
}
