package io.jbinder.system.support;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;

/** Starts processes whose {@code /dev/binder} is one device of a {@link Lab}. */
public final class Launcher {
    private static final Path DEFAULT_DEVICE = Path.of("/dev/binder");

    private final Path device;
    private final Consumer<Child> owner;

    Launcher(Path device, Consumer<Child> owner) {
        this.device = device;
        this.owner = owner;
    }

    /** One of Android's programs; {@code release} is "a14" or "a10", or "a15" in a test tagged "android15". */
    public Child peer(String release, String program, String... args) {
        if (release.equals("a15")) return cpp(release, program, args);
        String peers = System.getenv("JBINDER_PEERS");
        if (peers == null) throw new IllegalStateException("JBINDER_PEERS is not set. Run this through scripts/test.");
        return program(Path.of(peers, release, program), "ci/build-android-peers", args);
    }

    /** The program made from {@code src/test/cpp/NAME.cpp}. */
    public Child cpp(String release, String name, String... args) {
        Path root = Path.of(System.getProperty("jbinder.root", "")).toAbsolutePath();
        String recipe = release.equals("a15") ? "ci/build-android-15-peers" : "ci/build-test-peers";
        return program(root.resolve("src/system-tests/target/peers/" + release + "/" + name), recipe, args);
    }

    private Child program(Path file, String recipe, String... args) {
        if (!Files.isExecutable(file)) throw new IllegalStateException(file + " is missing. " + recipe + " makes it.");
        return start(file.getFileName().toString(), List.of(file.toString()), args);
    }

    public Child java(Class<?> main, String... args) {
        return java(List.of(), main.getName(), args);
    }

    public Child java(List<String> jvmOptions, String mainClass, String... args) {
        return start(mainClass, javaCommand(jvmOptions, mainClass), args);
    }

    /** The words that start a JVM with this one's class path, for a test that puts another program in front. */
    public static List<String> javaCommand(String mainClass) {
        return javaCommand(List.of(), mainClass);
    }

    public static List<String> javaCommand(List<String> jvmOptions, String mainClass) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        String options = System.getProperty("jbinder.test.jvm");
        command.add(options != null ? "@" + options : "--enable-native-access=ALL-UNNAMED");
        command.addAll(jvmOptions);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), mainClass));
        return command;
    }

    /** Any program. */
    public Child start(String program, String... args) {
        return start(program, List.of(program), args);
    }

    private Child start(String name, List<String> command, String... args) {
        ProcessBuilder builder = new ProcessBuilder(new ArrayList<>(command)).redirectErrorStream(true);
        builder.command().addAll(List.of(args));
        builder.environment().remove("JBINDER_DEVICE");
        builder.environment().remove("JBINDER_ANDROID");
        // A mount namespace belongs to a thread. One that is used once saves the four programs of `unshare` and
        // `mount`.
        FutureTask<Process> starting = new FutureTask<>(() -> {
            if (!device.equals(DEFAULT_DEVICE)) Linux.bindPrivately(device, DEFAULT_DEVICE);
            return builder.start();
        });
        Thread.ofPlatform().start(starting);
        try {
            Child child = new Child(name + " " + String.join(" ", args), starting.get());
            owner.accept(child);
            return child;
        } catch (ExecutionException | InterruptedException failure) {
            throw new IllegalStateException("Cannot start " + name, failure);
        }
    }
}
