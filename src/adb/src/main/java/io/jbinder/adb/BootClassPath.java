package io.jbinder.adb;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Copies a phone's boot class path into the cache, laid out as an Android root. Nothing that the phone says is trusted. */
final class BootClassPath {
    private static final int MAX_JARS = 500;
    private static final long MAX_BYTES = 1L << 30;
    private static final int CHUNK = 64 << 10;
    private static final String FRAMEWORK = "system/framework/framework.jar";

    /** The shell may read neither build.prop nor the folder /apex. */
    private static final String SURVEY = "echo \"sdk $(getprop ro.build.version.sdk)\"; getprop ro.build.fingerprint;"
            + " set -f; IFS=:; for jar in $BOOTCLASSPATH; do if [ -r \"$jar\" ]; then stat -L -c 'jar %s %n' \"$jar\"; fi; done";

    private static final Pattern SDK = Pattern.compile("^sdk ([1-9]\\d{0,3})$", Pattern.MULTILINE);
    private static final Pattern JAR = Pattern.compile("jar (\\d{1,12}) (/[^\0]*\\.jar)");
    private static final Pattern OF_MODULE = Pattern.compile("/apex/(\\w[\\w.-]*)/javalib/[^/]+");

    private record Jar(String remote, long size) {}

    private BootClassPath() {}

    static Path defaultCache(Map<String, String> environment) {
        String own = environment.getOrDefault("JBINDER_CACHE", "");
        if (!own.isEmpty()) return Path.of(own);
        String shared = environment.getOrDefault("XDG_CACHE_HOME", "");
        String home = environment.getOrDefault("HOME", System.getProperty("user.home"));
        return shared.isEmpty() ? Path.of(home, ".cache", "jbinder") : Path.of(shared, "jbinder");
    }

    /** The key has the jars' sizes beside the fingerprint, since an update of a module leaves that as it was. */
    static Path pull(Adb adb, Path cache, AdbDevice.Progress progress) throws IOException {
        String survey = adb.run("shell", "-T", SURVEY);
        Path root = cache.resolve("adb")
                .resolve(UUID.nameUUIDFromBytes(survey.getBytes(UTF_8)).toString());
        if (Files.isDirectory(root)) return root;

        Matcher sdk = SDK.matcher(survey);
        if (!sdk.find()) throw new IOException("the device tells no API level");
        Map<String, Jar> jars = jars(survey);
        long total = jars.values().stream().mapToLong(Jar::size).sum();
        if (!jars.containsKey(FRAMEWORK)) throw new IOException("its BOOTCLASSPATH has no readable framework.jar");
        if (jars.size() > MAX_JARS || total > MAX_BYTES) {
            throw new IOException("it has more than " + MAX_JARS + " jars or " + (MAX_BYTES >> 20) + " MiB");
        }
        Path partial = Files.createTempDirectory(Files.createDirectories(cache.resolve("adb")), "partial-");
        try {
            long done = 0;
            for (var jar : jars.entrySet()) {
                Path file = partial.resolve(jar.getKey());
                Files.createDirectories(file.getParent());
                long before = done;
                copy(adb, jar.getValue(), file, (bytes, _) -> progress.update(before + bytes, total));
                done += jar.getValue().size;
            }
            Files.writeString(partial.resolve("system/build.prop"), "ro.build.version.sdk=" + sdk.group(1) + "\n");
            Files.move(partial, root, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            // Another process may have been faster.
            if (!Files.isDirectory(root)) throw e;
        } finally {
            delete(partial);
        }
        return root;
    }

    /** By their places in the root, whose names we make. Of two with one place, Android too uses the first. */
    private static Map<String, Jar> jars(String survey) {
        Map<String, Jar> jars = new LinkedHashMap<>();
        for (String line : survey.lines().toList()) {
            Matcher jar = JAR.matcher(line);
            if (!jar.matches()) continue;
            String remote = jar.group(2);
            Matcher module = OF_MODULE.matcher(remote);
            String folder = module.matches() ? "apex/" + module.group(1) + "/javalib/" : "system/framework/";
            String name = remote.substring(remote.lastIndexOf('/') + 1).replaceAll("[^\\w.-]", "_");
            jars.putIfAbsent(folder + name, new Jar(remote, Long.parseLong(jar.group(1))));
        }
        return jars;
    }

    /** Not with {@code adb pull}, which would take whatever the phone sends. */
    private static void copy(Adb adb, Jar jar, Path file, AdbDevice.Progress progress) throws IOException {
        try (Adb.Running cat = adb.start("shell", "-T", "cat " + Adb.quote(jar.remote));
                OutputStream out = Files.newOutputStream(file)) {
            long done = 0;
            for (byte[] bytes = cat.read(CHUNK); bytes.length > 0; bytes = cat.read(CHUNK)) {
                done += bytes.length;
                if (done > jar.size) break;
                out.write(bytes);
                progress.update(done, jar.size);
            }
            if (done <= jar.size) cat.requireSuccess("");
            if (done != jar.size) throw new IOException(Adb.printable(jar.remote) + " did not come in its stated size");
        }
    }

    private static void delete(Path folder) throws IOException {
        if (!Files.exists(folder)) return;
        try (Stream<Path> tree = Files.walk(folder)) {
            List<Path> deepestFirst = tree.sorted(Comparator.reverseOrder()).toList();
            for (Path each : deepestFirst) Files.delete(each);
        }
    }
}
