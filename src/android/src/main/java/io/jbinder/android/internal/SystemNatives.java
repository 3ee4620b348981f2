package io.jbinder.android.internal;

import java.lang.System.Logger.Level;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Array;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** System properties, the log, the clocks, the limits of audio, and what ART adds to the Java library. */
final class SystemNatives {
    private static final int ANDROID_INFO = 4;
    private static final int ANDROID_WARN = 5;
    private static final int LOG_ENTRY_BYTES = 4068;

    /** The jar's build.prop, and whatever was set since. The device's own properties are out of reach. */
    private final Properties properties;
    /** A property's handle is its place here, plus one. */
    private final CopyOnWriteArrayList<String> handles = new CopyOnWriteArrayList<>();

    SystemNatives(Properties properties) {
        this.properties = properties;
    }

    String native_get(String key, @Nullable String fallback) {
        String value = properties.getProperty(key, "");
        return value.isEmpty() && fallback != null ? fallback : value;
    }

    long native_get_long(String key, long fallback) {
        try {
            return Long.decode(native_get(key, null));
        } catch (NumberFormatException unset) {
            return fallback;
        }
    }

    int native_get_int(String key, int fallback) {
        long value = native_get_long(key, fallback);
        return value == (int) value ? (int) value : fallback;
    }

    boolean native_get_boolean(String key, boolean fallback) {
        String value = native_get(key, null);
        if (List.of("1", "y", "yes", "on", "true").contains(value)) return true;
        return fallback && !List.of("0", "n", "no", "off", "false").contains(value);
    }

    void native_set(String key, @Nullable String value) {
        properties.setProperty(key, value == null ? "" : value);
    }

    long native_find(String key) {
        if (properties.containsKey(key)) handles.addIfAbsent(key);
        return handles.indexOf(key) + 1L;
    }

    String native_get(long handle) {
        return native_get(keyOf(handle), null);
    }

    long native_get_long(long handle, long fallback) {
        return native_get_long(keyOf(handle), fallback);
    }

    int native_get_int(long handle, int fallback) {
        return native_get_int(keyOf(handle), fallback);
    }

    boolean native_get_boolean(long handle, boolean fallback) {
        return native_get_boolean(keyOf(handle), fallback);
    }

    private String keyOf(long handle) {
        return handles.get((int) handle - 1);
    }

    static boolean isLoggable(@Nullable String tag, int priority) {
        return priority >= ANDROID_INFO;
    }

    static int println_native(int buffer, int priority, @Nullable String tag, @Nullable String message) {
        Level level = priority < ANDROID_INFO
                ? Level.DEBUG
                : priority == ANDROID_INFO ? Level.INFO : priority == ANDROID_WARN ? Level.WARNING : Level.ERROR;
        // Android 16 reports each group of feature flags that it finds no storage for, and a host has none.
        boolean expected = tag != null && tag.startsWith("FeatureFlagsImpl");
        logger().log(expected ? Level.DEBUG : level, tag + ": " + message);
        return 1;
    }

    static int logger_entry_max_payload_native() {
        return LOG_ENTRY_BYTES;
    }

    @NativeAliases({"logE", "logI"})
    static void logW(String message) {
        logger().log(Level.WARNING, message);
    }

    @NativeAliases({"logE", "logI"})
    static void logW(String message, Throwable cause) {
        logger().log(Level.WARNING, message, cause);
    }

    private static System.Logger logger() {
        return System.getLogger("android");
    }

    /** The kernel's monotonic clock, which a container shares with its host. It stands still during suspend. */
    @NativeAliases("elapsedRealtimeNanos")
    static long uptimeNanos() {
        return System.nanoTime();
    }

    @NativeAliases("elapsedRealtime")
    static long uptimeMillis() {
        return System.nanoTime() / 1_000_000;
    }

    static long currentTimeMicro() {
        return ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
    }

    static long currentThreadTimeMicro() {
        return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() / 1000;
    }

    static long currentThreadTimeMillis() {
        return currentThreadTimeMicro() / 1000;
    }

    @NativeAliases("newNonMovableArray")
    static Object newUnpaddedArray(Class<?> component, int length) {
        return Array.newInstance(component, length);
    }

    /** These limits only let Java check an audio format early. The device checks it again, against its own. */
    static int native_getMaxChannelCount() {
        return 24;
    }

    static int native_get_FCC_8() {
        return 8;
    }

    static int native_getMinSampleRate() {
        return 4000;
    }

    static int native_getMaxSampleRate() {
        return 192_000;
    }

    static boolean is64Bit() {
        return true;
    }

    static String vmLibrary() {
        return System.mapLibraryName("jvm");
    }

    static Runnable registerNativeAllocation(Object owner, long pointer) {
        if (pointer == 0) return () -> {};
        return ArtCleaner.create(owner, () -> NativeObject.free(pointer))::clean;
    }

    int getSdkVersionNative(int fallback) {
        return native_get_int("ro.build.version.sdk", fallback);
    }

    @SuppressWarnings("NonApiType")
    static Map.@Nullable Entry<?, ?> eldest(LinkedHashMap<?, ?> map) {
        return map.firstEntry();
    }
}
