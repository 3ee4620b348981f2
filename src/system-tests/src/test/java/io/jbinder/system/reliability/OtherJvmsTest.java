package io.jbinder.system.reliability;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.system.setup.Suite;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Launcher;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Runs other tests again, in JVMs whose options bring out what the usual ones hide. */
class OtherJvmsTest {
    /** Monitors pin virtual threads, as on JDK 22 and 23. */
    private static final List<String> PINNING =
            List.of("-XX:LockingMode=1", "-Djdk.virtualThreadScheduler.parallelism=2");

    /** Our code is optimized early, and waits for it, so that short tests run what a service runs after hours. */
    private static final List<String> OPTIMIZING = List.of(
            "-XX:TieredStopAtLevel=4",
            "-XX:CompileCommand=quiet",
            "-XX:CompileCommand=CompileThresholdScaling,io.jbinder.*::*,0.1",
            "-XX:CompileCommand=BackgroundCompilation,io.jbinder.*::*,false");

    @RegisterExtension
    final Lab lab = new Lab();

    @TempDir
    Path reports;

    private void run(List<String> options, String... tests) {
        runBehind(List.of(), options, tests);
    }

    private void runBehind(List<String> program, List<String> options, String... tests) {
        List<String> command = Launcher.javaCommand(options, Suite.class.getName());
        command.addAll(0, program);
        command.addAll(List.of(reports.toString(), "any() | none()"));
        for (String test : tests) command.add(getClass().getPackageName() + "." + test);
        Child child = lab.start(command.removeFirst(), command.toArray(String[]::new));
        // Each test has a time limit of its own.
        child.awaitEnd();
        assertThat(child.succeed()).contains("ok: ");
    }

    @Test
    void whereMonitorsPin() {
        run(
                PINNING,
                "ThreadsTest#virtualThreadsTakeAndLinkFreshBinders",
                "ThreadsTest#blockedVirtualThreadsLeaveTheCarriersFree");
    }

    @Test
    @Tag("slow")
    void allVirtualThreadTestsWhereMonitorsPin() {
        run(PINNING, "ThreadsTest", "CloseTest", "DeadlineTest", "OverflowTest#onAVirtualThread");
    }

    @Test
    @Tag("slow")
    void withoutACompiler() {
        run(
                List.of("-Xint"),
                "RecoveryTest#aReplyThatIsClosedAndEmptiedAtOnceIsFreedOnce",
                "OverflowTest#onAPlatformThread");
    }

    @Test
    void withTheOptimizingCompiler() throws IOException {
        Path log = reports.resolve("compiled");
        runOptimized(
                List.of("-Xlog:jit+compilation=debug:file=" + log),
                "MixedCallsTest",
                "ReleaseTest",
                "StaleParcelTest",
                "RecoveryTest#aReplyThatIsClosedAndEmptiedAtOnceIsFreedOnce");

        assertThat(Files.readAllLines(log))
                .filteredOn(line -> line.contains(" 4 "))
                .anyMatch(line -> line.contains("kernel.BinderThread::transact "))
                .anyMatch(line -> line.contains("kernel.Dispatcher::serve "));
    }

    @Test
    @Tag("slow")
    void overflowsWithTheOptimizingCompiler() throws IOException {
        runOptimized(List.of(), "OverflowTest#onAPlatformThread");
    }

    /** On one CPU, because an emulated second one can run a method's entry while it is half patched. */
    private void runOptimized(List<String> options, String... tests) throws IOException {
        String cpu = Files.readString(Path.of("/proc/self/status"))
                .replaceFirst("(?s).*Cpus_allowed_list:\\s*(\\d+).*", "$1");
        runBehind(
                List.of("taskset", "-c", cpu),
                Stream.concat(OPTIMIZING.stream(), options.stream()).toList(),
                tests);
    }
}
