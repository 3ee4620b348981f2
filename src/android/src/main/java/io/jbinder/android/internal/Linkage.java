package io.jbinder.android.internal;

import io.jbinder.android.internal.hidl.Forwarding;
import java.lang.invoke.CallSite;
import java.lang.invoke.ConstantCallSite;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Finds the Java method that stands for a native one: it has the same name, or lists it in {@link NativeAliases}, and takes
 * {@code Object} wherever the native method takes a framework class. It may leave out a receiver that it does not need,
 * have a {@link NativeObject} in place of a pointer, and take a {@link NativeParcel} in place of Android's parcel.
 */
public final class Linkage {
    /** Natives that have nothing to do on a host, and answer zero, false or null. An empty set means all of them. */
    private static final Map<String, Set<String>> IDLE = Map.ofEntries(
            Map.entry("android/os/Trace", Set.of()),
            Map.entry("android/os/PerfettoTrace", Set.of()),
            Map.entry("android/os/PerfettoTrace$Category", Set.of()),
            Map.entry("android/util/EventLog", Set.of("writeEvent")),
            Map.entry("android/system/OsConstants", Set.of("initConstants")),
            Map.entry("android/os/Process", Set.of("setThreadPriority", "getThreadPriority", "setCanSelfBackground")),
            Map.entry(
                    "android/os/SystemProperties",
                    Set.of("native_add_change_callback", "native_report_sysprop_change")),
            Map.entry(
                    "android/os/Parcel",
                    Set.of("nativeSetDataCapacity", "nativeGetOpenAshmemSize", "nativeGetBlobAshmemSize")),
            Map.entry(
                    "android/os/Binder",
                    Set.of("getNativeBBinderHolder", "flushPendingCommands", "blockUntilThreadAvailable")),
            Map.entry("com/android/internal/os/BinderInternal", Set.of("disableBackgroundScheduling", "handleGc")),
            Map.entry("libcore/io/AsynchronousCloseMonitor", Set.of("signalBlockedThreads")),
            Map.entry("libcore/io/Linux", Set.of("android_fdsan_exchange_owner_tag", "android_fdsan_get_owner_tag")),
            Map.entry(
                    "dalvik/system/VMRuntime",
                    Set.of(
                            "registerNativeAllocation",
                            "registerNativeFree",
                            "setTargetSdkVersionNative",
                            "isNativeDebuggable",
                            "isJavaDebuggable",
                            "isCheckJniEnabled")),
            Map.entry(
                    "android/graphics/Bitmap",
                    Set.of("nativeRecycle", "nativeHasGainmap", "nativeHasMipMap", "nativeIsBackedByAshmem")),
            // Each Surface makes a canvas, whether or not anyone draws.
            Map.entry("android/graphics/Canvas", Set.of("nInitRaster")),
            Map.entry("android/hardware/HardwareBuffer", Set.of("nEstimateSize")),
            Map.entry("java/io/FileDescriptor", Set.of("getOwnerId$", "setOwnerId$", "isSocket$")),
            // The library's natives are rewritten too, and fail one by one.
            Map.entry("java/lang/System", Set.of("loadLibrary")));

    private Linkage() {}

    /** The bootstrap method of every rewritten call. */
    public static CallSite link(MethodHandles.Lookup caller, String name, MethodType type, String owner)
            throws ReflectiveOperationException {
        Set<String> idle = IDLE.get(owner);
        if ((idle != null && (idle.isEmpty() || idle.contains(name))) || isFreeFunction(name, type)) {
            return new ConstantCallSite(MethodHandles.empty(type));
        }
        Framework framework = Framework.of(caller.lookupClass());
        Object natives = Natives.of(framework, owner);
        MethodHandle target = natives == null ? null : find(framework, natives, name, type);
        if (natives instanceof Forwarding twinned) target = twinned.complete(target, name, type);
        return new ConstantCallSite(target != null ? target : unsupported(owner, name, type));
    }

    /**
     * Class initialisers ask for the address of the C function that frees their objects. With an answer, a class such as
     * SurfaceControl can be named in a call that passes null for it.
     */
    private static boolean isFreeFunction(String name, MethodType type) {
        return type.equals(MethodType.methodType(long.class))
                && (name.endsWith("Finalizer")
                        || name.endsWith("Destructor")
                        || name.endsWith("FreeFunction")
                        || name.equals("native_delete"));
    }

    private static @Nullable MethodHandle find(Framework framework, Object natives, String name, MethodType type)
            throws ReflectiveOperationException {
        List<Class<?>> given = type.parameterList();
        for (int unused = 0; unused <= Math.min(1, given.size()); unused++) {
            if (unused == 1 && given.getFirst().isPrimitive()) break;
            for (Method method : natives.getClass().getDeclaredMethods()) {
                if (!answersTo(method, name) || !takes(method, given.subList(unused, given.size()))) continue;
                MethodHandle handle = MethodHandles.privateLookupIn(natives.getClass(), MethodHandles.lookup())
                        .unreflect(method);
                if (!Modifier.isStatic(method.getModifiers())) handle = handle.bindTo(natives);
                return MethodHandles.dropArguments(withPointers(framework, handle), 0, given.subList(0, unused))
                        .asType(type);
            }
        }
        return null;
    }

    /** Makes a method take and give what Android's Java has for our objects. */
    private static MethodHandle withPointers(Framework framework, MethodHandle method)
            throws ReflectiveOperationException {
        MethodHandles.Lookup lookup = MethodHandles.lookup();
        MethodType type = method.type();
        MethodHandle[] filters = new MethodHandle[type.parameterCount()];
        for (int i = 0; i < filters.length; i++) {
            Class<?> taken = type.parameterType(i);
            if (taken == NativeParcel.class) {
                filters[i] = lookup.bind(framework.parcels, "behind", MethodType.methodType(taken, Object.class));
            } else if (NativeObject.class.isAssignableFrom(taken)) {
                filters[i] = lookup.findStatic(
                                NativeObject.class, "at", MethodType.methodType(NativeObject.class, long.class))
                        .asType(MethodType.methodType(taken, long.class));
            }
        }
        MethodHandle taking = MethodHandles.filterArguments(method, 0, filters);
        if (!NativeObject.class.isAssignableFrom(type.returnType())) return taking;
        return MethodHandles.filterReturnValue(
                taking.asType(taking.type().changeReturnType(NativeObject.class)),
                lookup.findStatic(
                        NativeObject.class, "pointerTo", MethodType.methodType(long.class, NativeObject.class)));
    }

    private static boolean answersTo(Method method, String name) {
        if (Modifier.isPrivate(method.getModifiers())) return false;
        if (method.getName().equals(name)) return true;
        NativeAliases also = method.getAnnotation(NativeAliases.class);
        return also != null && Arrays.asList(also.value()).contains(name);
    }

    private static boolean takes(Method method, List<Class<?>> given) {
        Class<?>[] taken = method.getParameterTypes();
        if (taken.length != given.size()) return false;
        for (int i = 0; i < taken.length; i++) {
            if (!standsFor(taken[i], given.get(i))) return false;
        }
        return true;
    }

    private static boolean standsFor(Class<?> ours, Class<?> theirs) {
        if (ours == NativeParcel.class) return theirs.getName().equals("android.os.Parcel");
        return NativeObject.class.isAssignableFrom(ours) ? theirs == long.class : ours.isAssignableFrom(theirs);
    }

    private static MethodHandle unsupported(String owner, String name, MethodType type)
            throws ReflectiveOperationException {
        String method = owner.replace('/', '.') + "." + name
                + type.parameterList().stream().map(Class::getSimpleName).collect(Collectors.joining(", ", "(", ")"));
        MethodHandle fail = MethodHandles.lookup()
                .findStatic(Linkage.class, "fail", MethodType.methodType(Object.class, String.class))
                .bindTo(method);
        return MethodHandles.dropArguments(fail, 0, type.parameterList()).asType(type);
    }

    @SuppressWarnings("DoNotCallSuggester")
    static Object fail(String method) {
        throw new UnsatisfiedLinkError(method
                + " is native on Android, and jbinder does not supply it: it covers IPC, not the rest of the system");
    }
}
