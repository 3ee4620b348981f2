package io.jbinder.system.rpc;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.jbinder.system.support.Child;
import io.jbinder.system.support.Launcher;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;

/** AOSP's binderRpcTest with the Java server of {@code src/test/rpc}, on what the released AIDL compiler generates. */
final class AospSuite {
    /** The cases that no Java server can pass, and why. */
    static final Map<String, String> LEFT_OUT = Map.of(
            "UseKernelBinderCallingId",
            "It wants the server to abort when a handler asks for the caller's pid. Nothing aborts a JVM.",
            "CannotSendRegularBinderOverSocketBinder",
            "It tests a refusal inside the client, and skips itself in a build without the driver.",
            "CannotSendSocketBinderOverRegularBinder",
            "The same.",
            "SameBinderEqualityWeak",
            "It always skips itself, since libbinder lacks what it tests.",
            "FileDescriptorTransportRejectNone",
            "It needs a server that refuses clients for not passing descriptors. Ours takes both kinds.");

    /** These skip themselves where no descriptor can travel; others check the refusal. */
    private static final Set<String> NEED_DESCRIPTORS =
            Set.of("OnewayCallQueueingWithFds", "SendMaxFiles", "SendTooManyFiles");

    /** These give the server 0.1 to 1 s for a step, which a busy machine can take from a JVM that has just started. */
    private static final Set<String> TIMED = Set.of(
            "ThreadPoolGreaterThanEqualRequested",
            "SessionWithIncomingThreadpoolDoesntLeak",
            "SingleDeathRecipient",
            "OnewayCallDoesNotWait",
            "Callbacks");

    private static final int TRIES_IF_TIMED = 4;

    /** {@code socket} is AOSP's name for the kind. */
    record Setup(String socket, boolean tls, int clientVersion, int serverVersion) {
        boolean carriesDescriptors() {
            return socket.matches("unix.*|.*uds") && !tls && clientVersion > 0 && serverVersion > 0;
        }

        @Override
        public String toString() {
            return "%s_%s_clientV%d_serverV%d".formatted(socket, tls ? "tls" : "raw", clientVersion, serverVersion);
        }
    }

    private final Sockets sockets;
    private final Path program;

    /** The test starts its server from the folder of its own file, so a copy goes beside a script of that name. */
    AospSuite(Sockets sockets) throws IOException {
        this.sockets = sockets;
        program = Files.copy(Sockets.built("binderRpcTest"), sockets.file("binderRpcTest"));
        Path classes = ReleasedCompiler.build(
                sockets, Sockets.built("aidl"), List.of("rpc/TestServer.java", "rpc/TestService.java"));

        // Some cases expect SIGTERM itself to end the server.
        List<String> server = Launcher.javaCommand(List.of("-Xrs"), "TestServer");
        int classPath = server.indexOf("-cp") + 1;
        server.set(classPath, server.get(classPath) + File.pathSeparator + classes);
        server.add(sockets.identity("server").key().toString());
        server.add(sockets.identity("server").certificate().toString());
        String words = server.stream()
                .map(word -> "'" + word.replace("'", "'\\''") + "'")
                .collect(joining(" "));
        Path script =
                Files.writeString(sockets.file("binder_rpc_test_service"), "#!/bin/sh\nexec " + words + " \"$@\"\n");
        Files.setPosixFilePermissions(script, PosixFilePermissions.fromString("rwx------"));
    }

    /** Every case that the program has, but those left out. */
    Stream<DynamicTest> all(Setup setup) {
        Child listing = start(setup, "*", "--gtest_list_tests");
        List<String> names = listing.succeed()
                .lines()
                .filter(line -> line.startsWith("  "))
                .map(line -> line.substring(2, line.indexOf('/')))
                .toList();
        assertThat(names).containsAll(LEFT_OUT.keySet()).hasSizeGreaterThan(50);
        return some(
                setup,
                names.stream()
                        .filter(name -> !LEFT_OUT.containsKey(name))
                        .filter(name -> setup.carriesDescriptors() || !NEED_DESCRIPTORS.contains(name))
                        .toArray(String[]::new));
    }

    Stream<DynamicTest> some(Setup setup, String... names) {
        return Stream.of(names).map(name -> dynamicTest(name + " on " + setup, () -> run(setup, name)));
    }

    private void run(Setup setup, String name) {
        for (int left = TIMED.contains(name) ? TRIES_IF_TIMED : 1; ; left--) {
            Child test = start(setup, name, "--gtest_color=no");
            try {
                assertThat(test.succeed()).contains("[       OK ] PerSocket/BinderRpc." + name + "/" + setup);
                return;
            } catch (AssertionError failure) {
                if (left == 1) throw failure;
            } finally {
                test.kill();
            }
        }
    }

    private Child start(Setup setup, String name, String option) {
        List<Object> command = new ArrayList<>(List.of("env", "TMPDIR=" + program.getParent()));
        if (setup.socket.equals("vm_socket")) {
            Sockets.requireGuest();
            command.add("VSOCK_LOOPBACK=1");
        }
        command.addAll(List.of(program, option, "--gtest_filter=PerSocket/BinderRpc." + name + "/" + setup + "_*"));
        return sockets.start(command);
    }
}
