package io.jbinder.android.internal.device;

import io.jbinder.BinderException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/** A device's file system, which has its release and its own transaction codes. */
public final class AndroidRoot {
    /** The API level of a root that was found unasked, and whose build.prop is not for this user. */
    static final int UNKNOWN_LEVEL = 0;

    private static final String VARIABLE = "JBINDER_ANDROID_ROOT";

    private final Path folder;
    private final Path system;
    private final int apiLevel;
    private final Map<String, Stub> stubs = new HashMap<>();
    private final Map<String, Path> homes = new HashMap<>();
    private boolean hasFramework;
    private boolean hasReadModules;

    private AndroidRoot(Path folder, boolean named) throws IOException {
        this.folder = folder;
        if (!Files.isDirectory(folder)) throw new IOException(folder + " is no Android root: there is no such folder");
        system = Stream.of(folder.resolve("system"), folder, folder.resolve("system/system"))
                .filter(each -> Files.isDirectory(each.resolve("framework")))
                .findFirst()
                .orElseThrow(() -> new IOException(folder + " is no Android root: it has no folder system/framework"));
        Path properties = system.resolve("build.prop");
        if (!Files.isRegularFile(properties))
            throw new IOException(folder + " is no Android root: it has no " + properties);
        apiLevel = named || Files.isReadable(properties) ? BuildProperties.apiLevel(properties) : UNKNOWN_LEVEL;
        addJars(system.resolve("framework"));
        // One that was found unasked fails only the calls that need it.
        if (named) requireFramework();
    }

    /** Without it, what is left are the copies that tools bring, which need not be what the system serves. */
    private void requireFramework() throws IOException {
        if (hasFramework) return;
        throw new IOException(system.resolve("framework/framework.jar") + " is missing or has no AIDL stub in a"
                + " classes.dex, so the device's transaction codes are unknown. Some builds strip the dex from it.");
    }

    /** The root that the user named: {@code folder}, else that in the environment, else none. */
    public static @Nullable AndroidRoot named(@Nullable Path folder) throws IOException {
        if (folder != null) return new AndroidRoot(folder, true);
        String variable = System.getenv(VARIABLE);
        return variable == null || variable.isEmpty() ? null : new AndroidRoot(Path.of(variable), true);
    }

    /** The root that the user named, else that of the container that runs on the device, else none. */
    public static @Nullable AndroidRoot find(@Nullable Path folder, Path device) throws IOException {
        AndroidRoot named = named(folder);
        if (named != null) return named;
        Path found = Containers.rootOf(Path.of("/"), device);
        return found == null ? null : new AndroidRoot(found, false);
    }

    public int apiLevel() {
        return apiLevel;
    }

    /** Null if no jar of the device has that interface. */
    public synchronized @Nullable Stub stub(String className) throws IOException {
        requireFramework();
        String name = className.replace('$', '.');
        if (!stubs.containsKey(name) && !hasReadModules) {
            // Wi-Fi, Bluetooth and others are modules with jars of their own.
            for (Path modules : List.of(folder.resolve("apex"), system.resolve("apex"))) {
                if (!Files.isDirectory(modules) || !Files.isReadable(modules)) continue;
                // Each is mounted twice, once with its version after an @.
                for (Path module : list(modules, "*")) {
                    Path jars = module.resolve("javalib");
                    if (!modules.relativize(module).toString().contains("@") && Files.isReadable(jars)) addJars(jars);
                }
            }
            for (String partition : List.of("system_ext", "product", "vendor")) {
                Path jars = folder.resolve(partition + "/framework");
                if (Files.isDirectory(jars) && Files.isReadable(jars)) addJars(jars);
            }
            hasReadModules = true;
        }
        return stubs.get(name);
    }

    /** By name; empty if the build has dropped the proxy. It reads the jar again, since few runs ask. */
    public synchronized Map<String, ProxyMethod> proxyMethods(String className) throws IOException {
        Path jar = stub(className) == null ? null : homes.get(className.replace('$', '.'));
        return jar == null ? Map.of() : DexJar.readProxy(jar, className.replace('$', '.'));
    }

    /** Says that an interface has no codes here. */
    public BinderException lacks(String className) {
        return new BinderException(
                BinderException.Reason.UNSUPPORTED,
                className + " cannot be called on the Android in " + folder
                        + ": none of its jars has that interface, in"
                        + " system/framework, apex/*/javalib or another partition's framework. Nothing was sent.");
    }

    /** Says why a method has no code here. */
    public BinderException refusal(String className, @Nullable Stub device, String name, Stub.Method wanted) {
        if (device == null) return lacks(className);
        Stub.Method found = device.methods().get(name);
        String why;
        if (device.methods().isEmpty()) why = "its build has not kept the codes of that interface";
        else if (found == null) why = "it has no such method";
        else why = "it has another signature, " + spell(found) + ", and not " + spell(wanted);
        return new BinderException(
                BinderException.Reason.UNSUPPORTED,
                className + "." + name + " cannot be called on the Android in " + folder + ": " + why
                        + ". Nothing was sent.");
    }

    private static String spell(Stub.Method method) {
        String descriptor = String.valueOf(method.descriptor());
        return Type.getReturnType(descriptor).getClassName()
                + Stream.of(Type.getArgumentTypes(descriptor))
                        .map(Type::getClassName)
                        .collect(Collectors.joining(", ", " (", ")"))
                + (method.generic() == null ? "" : " [" + method.generic() + "]");
    }

    private void addJars(Path jars) throws IOException {
        for (Path jar : list(jars, "*.jar")) {
            if (!Files.isRegularFile(jar)) continue;
            if (!Files.isReadable(jar)) throw new AccessDeniedException(jar.toString());
            // A tool's jar may bring its own copy of an interface, but the system serves the framework's.
            Map<String, Stub> found = DexJar.read(jar);
            boolean isFramework = jar.endsWith("framework.jar");
            hasFramework |= isFramework && !found.isEmpty();
            found.forEach((name, stub) -> {
                if (!isFramework && stubs.containsKey(name)) return;
                stubs.put(name, stub);
                homes.put(name, jar);
            });
        }
    }

    private static List<Path> list(Path folder, String pattern) throws IOException {
        List<Path> paths = new ArrayList<>();
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder, pattern)) {
            entries.forEach(paths::add);
        }
        paths.sort(null);
        return paths;
    }

    @Override
    public String toString() {
        return folder.toString();
    }
}
