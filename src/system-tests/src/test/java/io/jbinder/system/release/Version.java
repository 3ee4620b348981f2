package io.jbinder.system.release;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** jbinder as it was released, or as it is now. Both run inside this JVM, the release in a class loader of its own. */
record Version(ClassLoader classes) {
    static final Path CHECKOUT = Path.of(System.getProperty("jbinder.root", "")).toAbsolutePath();

    /** The folder that {@code ci/build-release} fills. */
    static final Path RELEASE_FOLDER = releaseFolder();

    static final Version RELEASED = new Version(load(RELEASE_FOLDER.resolve("jbinder/lib")));
    static final Version CURRENT = new Version(Version.class.getClassLoader());

    record Result(int exit, String out, String err) {}

    /** Runs the {@code jbinder} command. */
    Result run(List<String> words) {
        var out = new ByteArrayOutputStream();
        var err = new ByteArrayOutputStream();
        try {
            int exit = (int) classes.loadClass("io.jbinder.cli.Main")
                    .getMethod("run", String[].class, InputStream.class, OutputStream.class, OutputStream.class)
                    .invoke(null, words.toArray(String[]::new), InputStream.nullInputStream(), out, err);
            return new Result(exit, out.toString(UTF_8), err.toString(UTF_8));
        } catch (ReflectiveOperationException failure) {
            throw new LinkageError("Cannot run " + words, failure);
        }
    }

    AutoCloseable startManager(Path device, Path policy) throws ReflectiveOperationException {
        Object builder = classes.loadClass("io.jbinder.servicemanager.ServiceManagerDaemon")
                .getMethod("builder")
                .invoke(null);
        Class<?> type = builder.getClass();
        type.getMethod("device", Path.class).invoke(builder, device);
        type.getMethod("policy", Path.class).invoke(builder, policy);
        Consumer<String> silence = _ -> {};
        type.getMethod("log", Consumer.class).invoke(builder, silence);
        return (AutoCloseable) type.getMethod("start").invoke(builder);
    }

    private static Path releaseFolder() {
        String folder = System.getenv("JBINDER_RELEASE");
        if (folder == null)
            throw new IllegalStateException("JBINDER_RELEASE is not set. Run this through scripts/test.");
        return Path.of(folder);
    }

    private static ClassLoader load(Path folder) {
        List<URL> urls = new ArrayList<>();
        try (DirectoryStream<Path> jars = Files.newDirectoryStream(folder, "*.jar")) {
            for (Path jar : jars) urls.add(jar.toUri().toURL());
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        return new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
    }
}
