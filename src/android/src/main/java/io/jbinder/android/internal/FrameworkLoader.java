package io.jbinder.android.internal;

import io.jbinder.android.internal.device.Archive;
import io.jbinder.android.internal.device.JarClasses;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** Loads framework jars, rewritten. The JDK comes first, then the jars in turn, then whatever jbinder itself can see. */
public final class FrameworkLoader extends URLClassLoader implements JarClasses {
    /** For one entry. Android's largest class has less than one. */
    private static final int LIMIT_MIB = 16;

    static {
        registerAsParallelCapable();
    }

    private final List<ZipFile> jars = new ArrayList<>();
    private final UnaryOperator<byte[]> change;

    private FrameworkLoader(UnaryOperator<byte[]> change) {
        super("android", new URL[0], ClassLoader.getPlatformClassLoader());
        this.change = change;
    }

    public static FrameworkLoader open(Path path) throws IOException {
        return open(List.of(path), UnaryOperator.identity());
    }

    /** One of the jars is Android's. {@code change} sees each class before it is rewritten. */
    public static FrameworkLoader open(List<Path> paths, UnaryOperator<byte[]> change) throws IOException {
        FrameworkLoader loader = new FrameworkLoader(change);
        try {
            for (Path path : paths) {
                if (!Files.isRegularFile(path)) throw new NoSuchFileException(path.toString(), null, "no such jar");
                loader.jars.add(Archive.open(path));
                loader.addURL(path.toUri().toURL());
            }
            loader.check();
            return loader;
        } catch (IOException e) {
            loader.close();
            throw e;
        }
    }

    private void check() throws IOException {
        String marker = "android/os/Binder.class";
        ZipFile android = jars.stream()
                .filter(jar -> jar.getEntry(marker) != null)
                .findFirst()
                .orElse(jars.getFirst());
        for (String needed : List.of(marker, "build.prop")) {
            ZipEntry entry = android.getEntry(needed);
            if (entry == null) {
                throw new IOException(
                        android.getName() + " has no " + needed + ". Use org.robolectric:android-all; the SDK's"
                                + " android.jar has no code, and a device's framework.jar only DEX files.");
            }
            Archive.read(android, entry, LIMIT_MIB);
        }
        for (ZipFile jar : jars) {
            if (jar.stream().noneMatch(entry -> entry.getName().endsWith(".class"))) {
                throw new IOException(jar.getName() + " has no class files. A JVM cannot run a device's DEX files.");
            }
        }
    }

    public boolean has(String className) {
        String name = className.replace('.', '/') + ".class";
        return jars.stream().anyMatch(jar -> jar.getEntry(name) != null);
    }

    @Override
    public byte @Nullable [] original(String className) throws IOException {
        for (ZipFile jar : jars) {
            ZipEntry entry = jar.getEntry(className.replace('.', '/') + ".class");
            if (entry != null) return Archive.read(jar, entry, LIMIT_MIB);
        }
        return null;
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        byte[] rewritten;
        try {
            // Only the JDK may define java.*.
            byte[] original = name.startsWith("java.") ? null : original(name);
            rewritten = original == null ? null : Rewriter.rewrite(change.apply(original));
        } catch (IOException | RuntimeException e) {
            throw new ClassNotFoundException(name + " in " + this, e);
        }
        if (rewritten == null) return Class.forName(name, false, FrameworkLoader.class.getClassLoader());
        return defineClass(name, rewritten, 0, rewritten.length);
    }

    @Override
    public String toString() {
        return String.join(", ", jars.stream().map(ZipFile::getName).toList());
    }

    @Override
    public void close() throws IOException {
        for (ZipFile jar : jars) jar.close();
        super.close();
    }
}
