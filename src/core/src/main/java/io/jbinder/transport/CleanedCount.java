package io.jbinder.transport;

import io.jbinder.sys.Support;
import java.lang.ref.Cleaner;
import org.jspecify.annotations.Nullable;

/** A {@link ProxyCount} whose uses end when its remote object is collected. */
public final class CleanedCount extends ProxyCount implements Runnable {
    private final Runnable release;
    private Cleaner.@Nullable Cleanable cleanable;

    /** {@code release} runs after the last count, and must not keep the remote object alive. */
    public CleanedCount(Runnable release) {
        this.release = release;
    }

    public void watch(RemoteObject remote) {
        cleanable = Support.cleaner().register(remote, this);
    }

    @Override
    protected void onLastRef() {
        release.run();
        if (cleanable != null) cleanable.clean();
    }

    @Override
    public void run() {
        if (endUses()) drop();
    }
}
