package io.jbinder.system.android;

import io.jbinder.WireFormat;
import io.jbinder.android.AndroidFramework;
import io.jbinder.android.internal.Agent;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import java.util.zip.ZipInputStream;

/**
 * A framework jar, with the classes of the package {@code inside} on top. Those are written against Android's API, so
 * tests reach them by name.
 */
public final class Loaded implements AutoCloseable {
    static final String INSIDE = "io.jbinder.system.android.inside.";

    public final AndroidFramework framework;
    private final URLClassLoader inside;

    /** {@code release} is 12, 14 or 16. The libraries are jars that are written against Android's API too. */
    public Loaded(String release, URL... libraries) throws IOException {
        framework = AndroidFramework.load(jar(release));
        inside = new URLClassLoader(libraries, framework.classLoader()) {
            @Override
            protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
                if (!name.startsWith(INSIDE) && !name.startsWith("androidx.")) return super.loadClass(name, resolve);
                synchronized (getClassLoadingLock(name)) {
                    Class<?> known = findLoadedClass(name);
                    if (known != null) return known;
                    try (InputStream in = Loaded.class.getResourceAsStream("/" + name.replace('.', '/') + ".class")) {
                        if (in == null) throw new ClassNotFoundException(name);
                        byte[] bytes = in.readAllBytes();
                        return defineClass(name, bytes, 0, bytes.length);
                    } catch (IOException e) {
                        throw new ClassNotFoundException(name, e);
                    }
                }
            }
        };
    }

    public static Path jar(String release) throws IOException {
        String folder = System.getProperty("jbinder.frameworks");
        if (folder == null) throw new IllegalStateException("jbinder.frameworks is not set. Use scripts/test.");
        try (Stream<Path> files = Files.list(Path.of(folder))) {
            return files.filter(file -> file.getFileName().toString().startsWith("android-all-" + release))
                    .findFirst()
                    .orElseThrow();
        }
    }

    /** Unpacks the classes of grpc-binder, whose archive the build has put among the tests' resources. */
    public static URL grpcBinder(Path folder) throws IOException {
        Path jar = folder.resolve("grpc-binder.jar");
        try (ZipInputStream archive = new ZipInputStream(Loaded.class.getResourceAsStream("/grpc-binder.aar"))) {
            while (!Files.exists(jar)) {
                if (archive.getNextEntry().getName().equals("classes.jar")) Files.copy(archive, jar);
            }
        }
        return jar.toUri().toURL();
    }

    /** The module's jar; where its classes are elsewhere, as in an IDE, a jar with only a manifest. */
    static Path agentJar(Path scratch) throws IOException, URISyntaxException {
        Path module = Path.of(AndroidFramework.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI());
        if (module.getFileName().toString().startsWith("jbinder-android")) return module;
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().putValue("Manifest-Version", "1.0");
        manifest.getMainAttributes().putValue("Premain-Class", Agent.class.getName());
        Path jar = scratch.resolve("agent.jar");
        new JarOutputStream(Files.newOutputStream(jar), manifest).close();
        return jar;
    }

    public WireFormat format() {
        return WireFormat.of(framework.release());
    }

    /** Runs a public static method, named as {@code Class.method}. */
    public Object run(String name, Object... arguments) throws Exception {
        int dot = name.indexOf('.');
        Method method = Arrays.stream(
                        inside.loadClass(INSIDE + name.substring(0, dot)).getMethods())
                .filter(each -> each.getName().equals(name.substring(dot + 1)))
                .findFirst()
                .orElseThrow();
        try {
            return method.invoke(null, arguments);
        } catch (InvocationTargetException e) {
            if (e.getCause() instanceof Error error) throw error;
            throw (Exception) e.getCause();
        }
    }

    @Override
    public void close() throws IOException {
        inside.close();
        framework.close();
    }
}
