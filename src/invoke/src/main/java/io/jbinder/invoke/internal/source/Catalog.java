package io.jbinder.invoke.internal.source;

import static io.jbinder.invoke.InvokeException.Reason.INPUT;
import static io.jbinder.invoke.InvokeException.Reason.USAGE;

import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Symbol;
import io.jbinder.android.internal.DeviceLink;
import io.jbinder.android.internal.device.AndroidRoot;
import io.jbinder.invoke.InvokeException;
import io.jbinder.invoke.internal.framework.FrameworkJar;
import io.jbinder.invoke.internal.parcel.AidlTypes;
import io.jbinder.invoke.internal.parcel.Origin;
import io.jbinder.invoke.internal.parcel.Types;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** All that the given files declare: first the .aidl files, then the jars, then the root. */
public final class Catalog implements Types {
    private static final int MOST_MISSES = 1000;
    private static final int LONGEST_DESCRIPTOR = 1000;

    private final AidlTypes aidl;
    private final boolean hasAidl;
    private final List<Path> jarFiles;
    private final boolean allowsOwn;
    private final @Nullable Duration timeout;
    private final @Nullable Function<String, @Nullable IBinder> services;
    private final Map<String, Description> found = new HashMap<>();
    private final Set<String> misses = new HashSet<>();
    private @Nullable AndroidRoot root;
    private @Nullable FrameworkJar jar;
    private @Nullable FrameworkJar jarForCaptures;

    public Catalog(Settings settings) {
        aidl = new AidlTypes(settings.aidl);
        hasAidl = !settings.aidl.isEmpty();
        jarFiles = List.copyOf(settings.jars);
        allowsOwn = settings.allowsOwn || settings.root == null;
        timeout = settings.timeout;
        ProcessState process = settings.process;
        Function<String, @Nullable IBinder> given = settings.services;
        services = given != null || process == null
                ? given
                : name -> process.serviceManager().checkService(name);
        try {
            if (jarFiles.isEmpty()) root = AndroidRoot.named(settings.root);
            else openJars(settings);
        } catch (IOException | RuntimeException e) {
            throw InputStep.failure(e);
        }
    }

    private void openJars(Settings settings) throws IOException {
        FrameworkJar opened = FrameworkJar.open(jarFiles);
        try {
            DeviceLink link = opened.framework().link();
            if (timeout != null) link.limitWaits(timeout);
            if (settings.release != null) link.stateRelease(settings.release);
            if (settings.process != null) {
                link.attach(settings.process, settings.root);
            } else {
                AndroidRoot near = settings.device == null
                        ? AndroidRoot.named(settings.root)
                        : AndroidRoot.find(settings.root, settings.device);
                if (near != null) link.use(near);
            }
            root = link.root();
            jar = opened;
        } catch (IOException | RuntimeException e) {
            opened.close();
            throw e;
        }
    }

    /** Any text is safe. */
    public synchronized @Nullable Description find(String descriptor) {
        Description known = found.get(descriptor);
        if (known != null || descriptor.length() > LONGEST_DESCRIPTOR || misses.contains(descriptor)) return known;
        known = InputStep.<@Nullable Description>run(() -> search(descriptor));
        if (known != null) {
            found.put(descriptor, known);
        } else {
            if (misses.size() >= MOST_MISSES) misses.clear();
            misses.add(descriptor);
        }
        return known;
    }

    private @Nullable Description search(String descriptor) throws IOException {
        Declaration declared = aidl.findInterface(descriptor).orElse(null);
        if (declared != null) return AidlSource.describe(declared, root, allowsOwn);
        Description inAJar =
                jar == null ? null : new JarSource(jar.loader(), jar.framework().link()).find(descriptor);
        return inAJar != null || root == null ? inAJar : DexSource.find(root, descriptor);
    }

    public Description require(String descriptor) {
        Description type = find(descriptor);
        if (type != null) return type;
        if (hasAidl) throw aidl.missing("the interface", descriptor);
        if (jar != null) throw new InvokeException(INPUT, "The framework jar has no AIDL interface " + descriptor);
        if (root != null) throw InputStep.failure(root.lacks(descriptor));
        throw new InvokeException(
                USAGE, "Methods have names only with --aidl DIR, --framework JAR or --android-root DIR.");
    }

    public @Nullable Signature method(String descriptor, int code) {
        for (Signature query : Signature.METADATA) {
            if (query.code() == code) return query;
        }
        Description type = find(descriptor);
        return type == null ? null : type.method(code);
    }

    /** An interface's name on the wire, which {@code @Descriptor} can set. */
    public String descriptorOf(String typeName) {
        return aidl.find(typeName).map(Declaration::descriptor).orElse(typeName);
    }

    public int versionOf(String descriptor) {
        return aidl.versionOf(descriptor)
                .or(() -> Optional.ofNullable(find(descriptor)).flatMap(type -> type.version))
                .orElse(1);
    }

    /** The default is what Android's build gives an interface that is still being changed. */
    public String hashOf(String descriptor) {
        return aidl.hashOf(descriptor)
                .or(() -> Optional.ofNullable(find(descriptor)).flatMap(type -> type.hash))
                .orElse("notfrozen");
    }

    public FrameworkJar jar() {
        if (jar != null) return jar;
        throw new InvokeException(USAGE, "A HIDL method is called through a framework jar.");
    }

    /** To be held around each wait for a peer. */
    public @Nullable Deadline deadline() {
        return timeout == null ? null : Deadline.after(timeout);
    }

    public @Nullable IBinder findService(String name) {
        try (Deadline _ = deadline()) {
            return services == null ? null : services.apply(name);
        }
    }

    @Override
    public AidlTypes aidl() {
        return aidl;
    }

    @Override
    public synchronized @Nullable ParcelableClass classOf(Symbol type, Origin origin) {
        if (jar == null) return null;
        if (origin != Origin.CAPTURE) return jar.parcelable(JvmTypes.className(type));
        if (jarForCaptures == null) jarForCaptures = InputStep.run(() -> FrameworkJar.openForCaptures(jarFiles));
        return jarForCaptures.parcelable(JvmTypes.className(type));
    }

    public synchronized void close() throws IOException {
        if (jarForCaptures != null) jarForCaptures.close();
        if (jar != null) jar.close();
    }
}
