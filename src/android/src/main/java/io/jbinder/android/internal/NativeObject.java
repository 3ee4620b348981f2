package io.jbinder.android.internal;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** What a framework object's pointer stands for. {@link Linkage} converts between the two, and null is zero. */
public abstract class NativeObject {
    private static final Map<Long, NativeObject> LIVE = new ConcurrentHashMap<>();
    /** Never reused, so that a stale one finds nothing. */
    private static final AtomicLong POINTERS = new AtomicLong();

    private final long pointer = POINTERS.incrementAndGet();

    /** Keeps the object until its pointer is freed. */
    public static long pointerTo(@Nullable NativeObject object) {
        if (object == null) return 0;
        LIVE.put(object.pointer, object);
        return object.pointer;
    }

    /** Null if the pointer was freed. */
    public static @Nullable NativeObject find(long pointer) {
        return LIVE.get(pointer);
    }

    public static @Nullable NativeObject at(long pointer) {
        NativeObject object = find(pointer);
        if (object == null && pointer != 0) throw new IllegalStateException("This object was recycled or released");
        return object;
    }

    public static void free(long pointer) {
        NativeObject object = LIVE.remove(pointer);
        if (object != null) object.release();
    }

    /** Gives back what the garbage collector does not. */
    protected void release() {}
}
