package io.jbinder.testkit;

import io.jbinder.ProcessState;
import io.jbinder.hidl.HwProcessState;
import io.jbinder.servicemanager.ServiceManagerDaemon;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Commands that start this JVM's Java again. */
final class Jvm {
    static final Path HOME = Path.of(System.getProperty("java.home"));

    private Jvm() {}

    /** Runs one of the test kit's main classes. */
    static List<String> ownProgram(Class<?> main, String... args) {
        List<String> command = command(ownClassPath());
        command.addAll(List.of("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", main.getName()));
        command.addAll(List.of(args));
        return command;
    }

    static List<String> command(List<Path> classPath) {
        return new ArrayList<>(List.of(
                HOME.resolve("bin/java").toString(),
                "--enable-native-access=ALL-UNNAMED",
                "-Dstdout.encoding=UTF-8",
                "-Dstderr.encoding=UTF-8",
                "-cp",
                classPath.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator))));
    }

    /** Asks the classes, because a test runner's class loader need not show in the system properties. */
    static List<Path> ownClassPath() {
        return Stream.of(Jvm.class, ServiceManagerDaemon.class, ProcessState.class, HwProcessState.class, jackson())
                .map(Jvm::origin)
                .distinct()
                .toList();
    }

    /** The manager needs it for a policy. This module does not read it, so it cannot name the class. */
    private static Class<?> jackson() {
        try {
            return Class.forName(
                    "com.fasterxml.jackson.core.JsonFactory", false, ServiceManagerDaemon.class.getClassLoader());
        } catch (ClassNotFoundException missing) {
            throw new IllegalStateException("The test's servicemanager needs jackson-core on the class path", missing);
        }
    }

    static List<Path> wholeClassPath() {
        return Stream.of("java.class.path", "jdk.module.path")
                .flatMap(name -> Stream.of(System.getProperty(name, "").split(File.pathSeparator)))
                .filter(entry -> !entry.isEmpty())
                .map(entry -> Path.of(entry).toAbsolutePath().normalize())
                .filter(Files::exists)
                .toList();
    }

    static List<Path> classPathWith(Class<?> type) {
        return Stream.of(wholeClassPath(), ownClassPath(), List.of(origin(type)))
                .flatMap(List::stream)
                .distinct()
                .toList();
    }

    static int uid() {
        try {
            return (Integer) Files.getAttribute(Path.of("/proc/self"), "unix:uid");
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    static Path origin(Class<?> type) {
        try {
            return Path.of(
                    type.getProtectionDomain().getCodeSource().getLocation().toURI());
        } catch (URISyntaxException failure) {
            throw new IllegalStateException("Cannot tell which file " + type.getName() + " came from", failure);
        }
    }
}
