package io.jbinder.android;

import io.jbinder.AndroidRelease;
import io.jbinder.BinderDevice;
import io.jbinder.BinderException;
import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.android.internal.Framework;
import io.jbinder.android.internal.FrameworkLoader;
import io.jbinder.android.internal.hidl.HwBinderNatives;
import io.jbinder.hidl.HwProcessState;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;

/**
 * One copy of Android's framework classes in this JVM, running over jbinder.
 *
 * <p>With an {@code android-all} jar on the class path and {@code -javaagent:jbinder-android.jar}, the classes work
 * without this one, on {@link ProcessState#self()}. Use it to choose another device, to pass binders between the two
 * APIs, or to {@link #load} a jar without the agent.
 */
public final class AndroidFramework implements Closeable {
    private final Framework framework;
    private final Closeable jar;

    private AndroidFramework(Framework framework, Closeable jar) {
        this.framework = framework;
        this.jar = jar;
    }

    /**
     * Loads a jar of Android 11 or later in a class loader of its own. To pass file descriptors, the JVM needs {@code
     * --add-opens java.base/java.io=ALL-UNNAMED}.
     *
     * @throws IOException if the file is no framework jar
     * @throws BinderException if its release is too old
     */
    public static AndroidFramework load(Path jar) throws IOException {
        FrameworkLoader loader = FrameworkLoader.open(jar);
        try {
            return new AndroidFramework(Framework.of(loader), loader);
        } catch (RuntimeException e) {
            loader.close();
            throw e;
        }
    }

    /** The framework that a class sees, such as {@code android.os.Binder.class} or the caller's own. */
    public static AndroidFramework of(Class<?> user) {
        return new AndroidFramework(Framework.of(user), () -> {});
    }

    /** The loader of the framework classes, and the parent for code that uses them. */
    public ClassLoader classLoader() {
        return framework.loader();
    }

    /** The release of the jar. */
    public AndroidRelease release() {
        return framework.release();
    }

    /**
     * Makes {@code android.os.ServiceManager} use that device. The caller starts its thread pool, if callbacks or death
     * notices are wanted, and closes it. A later call moves the classes to another device, as each test of a suite does.
     *
     * <p>Generated proxies and stubs use the device's own transaction codes if its file system is at hand: that in {@code
     * JBINDER_ANDROID_ROOT}, else that of the Waydroid or redroid on the device. Otherwise they use the jar's, but only if
     * the release is set, by {@link ProcessState.Builder#format} or {@code JBINDER_ANDROID}. With neither, the jar's
     * proxies throw {@link BinderException} and send nothing. A program's own interfaces need neither.
     *
     * @throws BinderException if the device is of another release than the jar
     * @throws IllegalStateException if the former device is still open, and one of the two has codes of its own
     */
    public void attach(ProcessState process) {
        framework.link().attach(process);
    }

    /**
     * Like {@link #attach(ProcessState)}, with the transaction codes of the Android in {@code root}. A proxy throws
     * {@link BinderException}, and sends nothing, if that Android lacks the method or has it with another signature.
     *
     * @param root the device's file system, or a copy of its {@code system/build.prop} and {@code system/framework}
     * @throws IOException if that is no Android, or one of its files is damaged
     */
    public void attach(ProcessState process, Path root) throws IOException {
        framework.link().attach(process, root);
    }

    /**
     * Like {@link #attach(ProcessState)}, for any kind of device. An {@code AdbDevice} brings its own transaction codes.
     *
     * @throws BinderException also if those cannot be copied or read
     */
    public void attach(BinderDevice device) {
        framework.link().attach(device);
    }

    /**
     * Makes {@code android.os.HwBinder} use that device, in place of {@link HwProcessState#defaultDevice}. The caller
     * closes it.
     *
     * @throws IllegalStateException if the classes use another hwbinder device that is still open
     */
    public void attachHwbinder(HwProcessState process) {
        HwBinderNatives.of(framework).attach(process);
    }

    /**
     * The {@code android.os.IBinder} for a binder: always the same object, and the original if it came from {@link
     * #fromAndroid}.
     *
     * @param type {@code android.os.IBinder.class}
     * @throws BinderException if it is a proxy from a device of another release than the jar
     */
    public <T> T toAndroid(IBinder binder, Class<T> type) {
        return type.cast(framework.toAndroid(binder));
    }

    /** The binder for an {@code android.os.IBinder}: always the same, and the original if it came from jbinder. */
    public IBinder fromAndroid(Object binder) {
        return framework.fromAndroid(binder);
    }

    /** Closes the jar if {@link #load} opened it; no further class can be loaded from it. */
    @Override
    public void close() throws IOException {
        jar.close();
    }
}
