package io.jbinder.system.reliability;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.system.setup.Suite;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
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

    @RegisterExtension
    final Lab lab = new Lab();

    @TempDir
    Path reports;

    private void run(List<String> options, String... tests) {
        String[] arguments = Stream.concat(
                        Stream.of(reports.toString(), "any() | none()"),
                        Stream.of(tests).map(name -> getClass().getPackageName() + "." + name))
                .toArray(String[]::new);
        Child child = lab.on(lab.device()).java(options, Suite.class.getName(), arguments);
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
    @Tag("slow")
    void withTheOptimizingCompiler() {
        run(List.of("-XX:TieredStopAtLevel=4", "-XX:CompileThresholdScaling=0.1"), "OverflowTest#onAPlatformThread");
    }
}
