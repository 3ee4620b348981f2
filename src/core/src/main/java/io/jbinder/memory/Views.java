package io.jbinder.memory;

import io.jbinder.sys.Native;
import io.jbinder.sys.Support;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Reference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The segments that show one parcel's bytes to user code. They end together, before those bytes move or are freed.
 *
 * <p>Closing a shared arena stops every thread of the JVM for a moment, so the thread that obtained the parcel gets a
 * confined one. Any other gets a shared one, since the library must be able to close a request after its handler.
 */
final class Views implements Consumer<MemorySegment> {
    private static final long RETRY_NANOS = 1_000_000;

    private final ParcelMemory parcel;
    private final @Nullable Thread confinedTo;
    private final Arena arena;

    Views(ParcelMemory parcel, boolean confined) {
        this.parcel = parcel;
        confinedTo = confined ? Thread.currentThread() : null;
        arena = confined ? Arena.ofConfined() : Arena.ofShared();
    }

    MemorySegment of(long address, int bytes) {
        requireThread();
        return Native.view(address, bytes).reinterpret(arena, this);
    }

    /** As the arena's action, this keeps a parcel from the cleaner while only a view of it is in use. */
    @Override
    @SuppressWarnings("ReachabilityFenceUsage")
    public void accept(MemorySegment ended) {
        Reference.reachabilityFence(parcel);
    }

    /** After this, no view reaches the bytes. */
    void end() {
        // Nobody can use the views of a thread that has ended.
        if (confinedTo != null && !confinedTo.isAlive()) return;
        requireThread();
        while (arena.scope().isAlive()) {
            try {
                arena.close();
            } catch (IllegalStateException inUse) {
                if (confinedTo != null) throw inUse;
                // Another thread has passed a view to native code, such as a channel.
                Support.park(this, RETRY_NANOS);
            }
        }
    }

    private void requireThread() {
        if (confinedTo != null && confinedTo != Thread.currentThread()) {
            throw new WrongThreadException("Only " + confinedTo + " may use or close this parcel: it has a view of it");
        }
    }
}
