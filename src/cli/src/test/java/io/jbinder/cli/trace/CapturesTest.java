package io.jbinder.cli.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.cli.trace.Capture.Gap;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What bpftrace cannot be made to print at will. */
class CapturesTest {
    private static final String FAULT = "Additional Info - helper: probe_read_user, retcode: -14";

    @TempDir
    Path folder;

    private static Captures of(String... lines) {
        return new Captures(List.of(lines).iterator()::next);
    }

    @Test
    void piecesOfTwoCpusAreKeptApart() {
        Captures captures = of("T 1000 1 0 4 0", "T 1000 2 0 2 16", "D 1 0 01 02", "D 2 0 09 08", "D 1 2 03 04");
        assertThat(captures.take(1, 5).bytes()).containsExactly(1, 2, 3, 4);
        Capture second = captures.take(2, 5);
        assertThat(second.bytes()).containsExactly(9, 8);
        assertThat(second.gap()).isNull();
        assertThat(second.totalSize()).isEqualTo(18);
    }

    @Test
    void whatFollowsALostLineIsNotUsed() {
        Captures captures =
                of("T 1000 1 0 3 0", "D 1 0 01", "D 1 2 03", "D 2 0 07", "T 2000 3 0 2 0", "D 3 0 05", "N 9000");
        for (int transaction : new int[] {1, 3}) {
            Capture capture = captures.take(transaction, 5);
            assertThat(capture.bytes()).containsExactly(transaction == 1 ? 1 : 5);
            assertThat(capture.gap()).isEqualTo(Gap.LOST);
        }
        assertThat(captures.take(2, 5)).isSameAs(Capture.LOST);
    }

    @Test
    void zerosAreDataUnlessAReadHasFailedMeanwhile() {
        Captures captures =
                of("T 1000 1 0 2 0", "T 1000 2 0 2 0", "D 1 0 00", FAULT, "D 2 0 05", "D 1 1 00", "D 2 1 00");
        Capture failed = captures.take(1, 5);
        assertThat(failed.bytes()).containsExactly(0);
        assertThat(failed.gap()).isEqualTo(Gap.UNREADABLE);
        assertThat(captures.take(2, 5).bytes()).containsExactly(5, 0);
    }

    @Test
    void callsThatNeverEndTakeBoundedMemory() {
        String bytes = "01 ".repeat(Captures.MOST_BYTES).strip();
        int count = Captures.MOST_KEPT_BYTES / Captures.MOST_BYTES;
        Captures captures = new Captures(IntStream.rangeClosed(1, count + 1)
                .boxed()
                .flatMap(id ->
                        Stream.of("T " + id * 1000 + " " + id + " 0 18446744073709551615 0", "D " + id + " 0 " + bytes))
                .iterator()::next);
        Capture last = captures.take(count, count);
        assertThat(last.bytes()).hasSize(Captures.MOST_BYTES);
        assertThat(last.gap()).isEqualTo(Gap.CUT_OFF);
        assertThat(captures.take(1, 1)).isSameAs(Capture.LOST);
    }

    private String program(String script) throws IOException {
        Path file = Files.writeString(folder.resolve("bpftrace"), "#!/bin/sh\n" + script);
        return Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"))
                .toString();
    }

    @Test
    void withoutAFitBpftraceItSaysWhatToInstall() throws IOException {
        assertThatThrownBy(() -> Bpftrace.check(folder + "/absent"))
                .hasMessageContainingAll("needs bpftrace 0.23 or later", "/absent", "Install");
        assertThatThrownBy(() -> Bpftrace.check(program("echo bpftrace v0.17.0")))
                .hasMessageContainingAll("this is 0.17.0", "Install");
        assertThatThrownBy(() -> Bpftrace.check(program("echo no libLLVM >&2")))
                .hasMessageContainingAll("no libLLVM", "Install");
        Bpftrace.check(program("echo bpftrace v1.0.0-12-gabc"));
    }

    @Test
    void aBpftraceThatFailsIsQuoted() throws IOException {
        String program = program("echo ERROR: Operation not permitted >&2");
        assertThatThrownBy(() -> new Bpftrace(program, "binder", 4096).close())
                .hasMessageContainingAll("bpftrace has ended", "ERROR: Operation not permitted");
    }
}
