package io.jbinder.android.internal;

import io.jbinder.android.internal.device.Archive;
import io.jbinder.android.internal.device.JarClasses;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** Loads a framework jar, rewritten. The JDK comes first, then the jar, then whatever jbinder itself can see. */
public final class FrameworkLoader extends URLClassLoader implements JarClasses {
    /** For one entry. Android's largest class has less than one. */
    private static final int LIMIT_MIB = 16;

    static {
        registerAsParallelCapable();
    }

    private final ZipFile jar;

    private FrameworkLoader(Path path, ZipFile jar) throws IOException {
        super("android", new URL[] {path.toUri().toURL()}, ClassLoader.getPlatformClassLoader());
        this.jar = jar;
    }

    public static FrameworkLoader open(Path path) throws IOException {
        if (!Files.isRegularFile(path)) throw new NoSuchFileException(path.toString(), null, "no such jar");
        ZipFile jar = Archive.open(path);
        try {
            for (String needed : List.of("android/os/Binder.class", "build.prop")) {
                ZipEntry entry = jar.getEntry(needed);
                if (entry == null) {
                    throw new IOException(path + " has no " + needed + ". Use org.robolectric:android-all; the SDK's"
                            + " android.jar has no code, and a device's framework.jar only DEX files.");
                }
                Archive.read(jar, entry, LIMIT_MIB);
            }
        } catch (IOException e) {
            jar.close();
            throw e;
        }
        return new FrameworkLoader(path, jar);
    }

    @Override
    public byte @Nullable [] original(String className) throws IOException {
        ZipEntry entry = jar.getEntry(className.replace('.', '/') + ".class");
        return entry == null ? null : Archive.read(jar, entry, LIMIT_MIB);
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        byte[] rewritten;
        try {
            // Only the JDK may define java.*.
            byte[] original = name.startsWith("java.") ? null : original(name);
            rewritten = original == null ? null : Rewriter.rewrite(original);
        } catch (IOException | RuntimeException e) {
            throw new ClassNotFoundException(name + " in " + jar.getName(), e);
        }
        if (rewritten == null) return Class.forName(name, false, FrameworkLoader.class.getClassLoader());
        return defineClass(name, rewritten, 0, rewritten.length);
    }

    @Override
    public String toString() {
        return jar.getName();
    }

    @Override
    public void close() throws IOException {
        try (jar) {
            super.close();
        }
    }
}
