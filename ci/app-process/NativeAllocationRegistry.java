package libcore.util;

import java.lang.ref.Cleaner;

/** In place of libcore's, which needs ART. */
public class NativeAllocationRegistry {
    private static final Cleaner CLEANER = Cleaner.create();

    private final long function;

    public NativeAllocationRegistry(ClassLoader loader, long function, long size) {
        this.function = function;
    }

    public Runnable registerNativeAllocation(Object owner, long pointer) {
        return CLEANER.register(owner, () -> free(function, pointer))::clean;
    }

    private static native void free(long function, long pointer);
}
