package io.jbinder.testkit;

import io.jbinder.ProcessState;
import io.jbinder.hidl.HwProcessState;
import io.jbinder.servicemanager.ServiceManagerDaemon;
import java.io.File;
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
                "-cp",
                classPath.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator))));
    }

    /** Asks the classes, because a test runner's class loader need not show in the system properties. */
    static List<Path> ownClassPath() {
        return Stream.of(Jvm.class, ServiceManagerDaemon.class, ProcessState.class, HwProcessState.class)
                .map(Jvm::origin)
                .distinct()
                .toList();
    }

    static List<Path> wholeClassPath() {
        return Stream.of("java.class.path", "jdk.module.path")
                .flatMap(name -> Stream.of(System.getProperty(name, "").split(File.pathSeparator)))
                .filter(entry -> !entry.isEmpty())
                .map(entry -> Path.of(entry).toAbsolutePath().normalize())
                .filter(Files::exists)
                .toList();
    }

    private static Path origin(Class<?> type) {
        try {
            return Path.of(
                    type.getProtectionDomain().getCodeSource().getLocation().toURI());
        } catch (URISyntaxException failure) {
            throw new IllegalStateException("Cannot tell which file " + type.getName() + " came from", failure);
        }
    }
}
