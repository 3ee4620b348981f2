package io.jbinder.android.internal;

import io.jbinder.AndroidRelease;
import io.jbinder.BinderDevice;
import io.jbinder.BinderException;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.WireFormat;
import io.jbinder.android.internal.device.AndroidRoot;
import io.jbinder.android.internal.device.JarClasses;
import io.jbinder.android.internal.device.ReleaseCheck;
import io.jbinder.android.internal.device.Renumbering;
import io.jbinder.transport.FormatChoice;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Ties one copy of the framework classes to a device: whether they fit it, and which codes they use on it. */
public final class DeviceLink {
    /** The manager's codes follow the format, whose detection has tried them. */
    private static final String MANAGER = "android.os.IServiceManager";

    /** libbinder speaks these by hand as a part of shell commands, so their codes have never moved. */
    private static final Set<String> FIXED =
            Set.of("com.android.internal.os.IResultReceiver", "com.android.internal.os.IShellCallback");

    private static final int GET_SERVICE = 1;
    private static final int CHECK_SERVICE = 2;

    private final Framework framework;
    private final JarClasses jar;
    private final int jarLevel;
    /** Not a monitor, which would pin a virtual thread while the manager is asked. */
    private final Lock lock = new ReentrantLock();

    private volatile @Nullable Duration timeout;
    private volatile @Nullable String stated = System.getenv("JBINDER_ANDROID");
    /** Null until the classes have been found to fit a device. */
    private volatile @Nullable WireFormat spoken;

    /** The last configured format that was found to name the jar's release. Each call asks. */
    private volatile @Nullable WireFormat confirmed;

    private volatile @Nullable Renumbering renumbering;
    private volatile @Nullable BinderDevice process;
    /** Stands for a device that was not attached. */
    private volatile WeakReference<@Nullable IBinder> lastOfADevice = new WeakReference<>(null);

    private volatile boolean onlySockets;

    DeviceLink(Framework framework, JarClasses jar, int jarLevel) {
        this.framework = framework;
        this.jar = jar;
        this.jarLevel = jarLevel;
    }

    /** Each wait for a peer gets this long, and loading classes uses up none of it. */
    public void limitWaits(Duration limit) {
        timeout = limit;
    }

    /** The release as the user spelt it, in place of that in the environment. */
    public void stateRelease(String text) {
        stated = text;
    }

    /** To be held around each wait for a peer. */
    public @Nullable Deadline deadline() {
        Duration limit = timeout;
        return limit == null ? null : Deadline.after(limit);
    }

    /** Without a folder, the device's root is that in the environment, or that of the container on the device. */
    public void attach(BinderDevice device, @Nullable Path folder) throws IOException {
        lock.lock();
        try {
            BinderDevice former = process;
            AndroidRoot root = folder == null && former == device ? root() : rootOf(device, folder);
            WireFormat format;
            try (Deadline _ = deadline()) {
                format = device.format();
            }
            check(device.name(), format, root);
            if (former != null && former != device) leave(former, root != null);
            adopt(format, root);
            process = device;
            onlySockets = false;
        } finally {
            lock.unlock();
        }
    }

    private static @Nullable AndroidRoot rootOf(BinderDevice device, @Nullable Path folder) throws IOException {
        if (device instanceof ProcessState local) return AndroidRoot.find(folder, local.device());
        return AndroidRoot.named(folder != null ? folder : device.androidRoot());
    }

    private void leave(BinderDevice former, boolean codesChange) {
        // Its proxies would send another device's codes.
        if (!former.isClosed() && (codesChange || renumbering != null)) {
            throw new IllegalStateException("These framework classes already use the transaction codes of "
                    + former.name() + ". Close that " + former.getClass().getSimpleName() + " first.");
        }
        forgetRoot();
        framework.serviceCaches.clear();
    }

    public void attach(BinderDevice device) {
        try {
            attach(device, null);
        } catch (IOException e) {
            throw badRoot(e);
        }
    }

    /** Takes the codes of a device that is not open. Call it before the classes are used. */
    public void use(AndroidRoot root) {
        new ReleaseCheck(jarLevel, framework.release(), root, null).checkRoot();
        setRoot(root);
    }

    /** Like an Android app's, the default process has its thread pool from the start. */
    public BinderDevice process() {
        lock.lock();
        try {
            BinderDevice attached = process;
            if (attached != null) return attached;
            ProcessState device = ProcessState.self();
            attach(device);
            device.startThreadPool();
            return device;
        } finally {
            lock.unlock();
        }
    }

    /** A proxy tells only its device's format, so without {@link #attach} less is known. */
    void meet(IBinder proxy) {
        WireFormat format;
        try (Parcel probe = Parcel.obtain(proxy)) {
            format = probe.format();
            if (!probe.isForRpc()) lastOfADevice = new WeakReference<>(proxy);
            noteTransport(probe);
        }
        lock.lock();
        try {
            BinderDevice attached = process;
            if (attached != null && attached.isClosed()) forgetRoot();
            else if (format.equals(spoken)) return;
            AndroidRoot root = renumbering != null ? root() : AndroidRoot.named(null);
            check("the device of " + proxy, format, root);
            adopt(format, root);
        } catch (IOException e) {
            throw badRoot(e);
        } finally {
            lock.unlock();
        }
    }

    /** Learns from a parcel that came from a peer, or is for one, where new parcels are likely to go. */
    void noteTransport(Parcel sample) {
        if (sample.isForRpc() != onlySockets) onlySockets = sample.isForRpc() && !hasDevice();
    }

    private boolean hasDevice() {
        BinderDevice attached = process;
        IBinder proxy = lastOfADevice.get();
        return (attached != null && !attached.isClosed()) || (proxy != null && proxy.isBinderAlive());
    }

    /** For {@code Parcel.obtain()}. Core converts it if it goes elsewhere, but cannot do that for every content. */
    Parcel obtainParcel() {
        return onlySockets ? Parcel.obtainForRpc(format()) : Parcel.obtain(format());
    }

    private WireFormat format() {
        WireFormat known = spoken;
        return known != null ? known : WireFormat.of(framework.release());
    }

    /** Throws {@link BinderException} if the device's jars are at hand and lack the interface. */
    public void requireInterface(String className) {
        Renumbering codes = renumbering;
        if (codes != null && !className.equals(MANAGER)) codes.requireInterface(className);
    }

    /** Whether the device has the method with that code in the jar, as far as is known. */
    public boolean has(String className, int code) {
        Renumbering codes = renumbering;
        return codes == null || className.equals(MANAGER) || codes.has(className, code);
    }

    /** Why the jar's codes must not be sent to that binder, with the remedies; null if they may. */
    public @Nullable String doubt(IBinder target) {
        // An object of this process has no device whose codes could differ.
        if (renumbering != null || !(target instanceof FormatChoice proxy)) return null;
        WireFormat configured = proxy.configuredFormat();
        if (configured != null && configured.equals(confirmed)) return null;
        ReleaseCheck check = new ReleaseCheck(jarLevel, framework.release(), null, stated);
        if (configured != null) {
            String doubt = check.doubt(configured.release(), true);
            if (doubt == null) confirmed = configured;
            return doubt;
        }
        try (Parcel probe = Parcel.obtain(target)) {
            return check.doubt(probe.format().release(), false);
        }
    }

    /** Throws {@link BinderException} if the call would go out on a guess. */
    void requireKnownCodes(String className, IBinder target) {
        if (className.equals(MANAGER) || FIXED.contains(className)) return;
        String doubt = doubt(target);
        if (doubt != null) {
            throw new BinderException(
                    BinderException.Reason.UNSUPPORTED, "Nothing was sent to " + className + ". " + doubt);
        }
    }

    /** Throws {@link BinderException} if the device lacks the method. */
    public int toDevice(String className, int code) {
        if (className.equals(MANAGER)) return toManager(code);
        Renumbering codes = renumbering;
        return codes == null ? code : codes.toDevice(className, code);
    }

    int toJar(String className, int code) {
        Renumbering codes = renumbering;
        return codes == null || className.equals(MANAGER) ? code : codes.toJar(className, code);
    }

    /**
     * The quarterly releases of 15 put a new method second, and gave checkService a reply that the first 15's classes
     * cannot read. getService still answers in the old way.
     */
    private int toManager(int code) {
        boolean moved =
                framework.release() == AndroidRelease.ANDROID_15 && ReleaseCheck.isQuarterly(format().release());
        if (!moved) return code;
        return code <= CHECK_SERVICE ? GET_SERVICE : code + 1;
    }

    private void check(String device, WireFormat format, @Nullable AndroidRoot root) {
        new ReleaseCheck(jarLevel, framework.release(), root, stated).check(device, format.release());
    }

    private void adopt(WireFormat format, @Nullable AndroidRoot root) {
        if (root != null && root != root()) setRoot(root);
        spoken = format;
    }

    private void setRoot(AndroidRoot root) {
        renumbering = new Renumbering(jar, root);
        // A jar of 12L may serve a device of 12, whose input events differ.
        if (root.apiLevel() > 0)
            framework.properties.setProperty("jbinder.device.sdk", Integer.toString(root.apiLevel()));
    }

    private void forgetRoot() {
        renumbering = null;
        framework.properties.remove("jbinder.device.sdk");
    }

    /** Null while the jar's own codes are used. */
    public @Nullable AndroidRoot root() {
        Renumbering codes = renumbering;
        return codes == null ? null : codes.root();
    }

    private static BinderException badRoot(IOException cause) {
        return new BinderException(
                BinderException.Reason.UNSUPPORTED, "Cannot read the device's own codes: " + cause.getMessage(), cause);
    }
}
