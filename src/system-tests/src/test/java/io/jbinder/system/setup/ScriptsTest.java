package io.jbinder.system.setup;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The guest launcher, the cache, and the verdict of scripts/test. */
@Tag("host")
class ScriptsTest {
    @TempDir
    Path folder;

    @Test
    void theGuestPassesOnArgumentsStreamsFilesAndStatus() throws Exception {
        Path work = Files.createDirectory(folder.resolve("it's, $here"));
        String script = "printf '%s|' \"$@\"; cat; echo problem >/dev/stderr; echo kept >file; echo lost >../file;"
                + " seq 100000 | tail -n 90000; sleep 1000 & exit 9";

        Outcome outcome = Outcome.runIn(
                work,
                "sh",
                "-c",
                "printf input | \"$0\" \"$@\"",
                Outcome.CHECKOUT.resolve("ci/guest"),
                "--timeout",
                300,
                "sh",
                "-c",
                script,
                "sh",
                "a b",
                "$x'",
                "");

        assertThat(outcome.expect(9).out()).startsWith("a b|$x'||input10001\n").hasLineCount(90_000);
        assertThat(outcome.err()).endsWith("problem\n");
        assertThat(work.resolve("file")).hasContent("kept");
        assertThat(folder.resolve("file")).doesNotExist();
    }

    @Test
    void theGuestStopsAtItsTimeLimit() throws Exception {
        assertThat(Outcome.run("ci/guest", "--timeout", 1, "sleep", 1000)
                        .expect(124)
                        .err())
                .contains("did not finish in 1 seconds");
    }

    @ParameterizedTest
    @CsvSource({
        "scripts/with-binder, no command given",
        "scripts/with-binder --way cloud true, there is no way 'cloud'",
        "ci/guest --cpus two true, '--cpus takes a positive whole number'",
        "src/with-binder/kernel 5.4, there is no kernel '5.4'",
        "scripts/install a b, unexpected argument b",
        "scripts/test NoSuchTest, there is no suite or test class 'NoSuchTest'",
    })
    void wrongArgumentsAreNamed(String command, String message) throws Exception {
        assertThat(Outcome.run("sh", "-c", command).expect(2).err()).contains(message);
    }

    static Stream<Path> scripts() throws IOException {
        try (Stream<Path> typed = Files.list(Outcome.CHECKOUT.resolve("scripts"));
                Stream<Path> below = Files.list(Outcome.CHECKOUT.resolve("ci"))) {
            return Stream.concat(typed, below)
                    .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
                    .toList()
                    .stream();
        }
    }

    @ParameterizedTest
    @MethodSource("scripts")
    void everyScriptExplainsItself(Path script) throws Exception {
        List<String> help =
                Outcome.run(script, "--help").expect(0).out().lines().toList();

        assertThat(help).hasSizeGreaterThan(1).noneMatch(line -> line.startsWith("shellcheck"));
        assertThat(help.getFirst()).contains(script.getFileName().toString());
    }

    @Test
    void installReplacesNothingButItsOwnFiles() throws Exception {
        Path mine = Files.writeString(
                Files.createDirectories(folder.resolve("lib/jbinder")).resolve("notes"), "mine");

        assertThat(Outcome.run("scripts/install", folder).expect(1).err()).contains("is not a jbinder distribution");
        assertThat(mine).hasContent("mine");
    }

    @Test
    void aShallowCloneIsToldWhyTheReleaseCannotBeBuilt() throws Exception {
        Path clone = folder.resolve("clone");
        Outcome.run("git", "clone", "--quiet", "--depth=1", "file://" + Outcome.CHECKOUT, clone)
                .expect(0);

        assertThat(Outcome.runIn(clone, "env", "JBINDER_CACHE=" + folder.resolve("cache"), "ci/build-release")
                        .expect(1)
                        .err())
                .contains("git fetch --unshallow");
    }

    @Test
    void aFailedStepLeavesNothingInTheCache() throws Exception {
        String script = ". ci/lib.sh; fill() { touch \"$1/half\"; $STEP; }; made=$(cached thing fill); ls \"$made\"";

        Outcome.run("env", "JBINDER_CACHE=" + folder, "STEP=false", "bash", "-c", script)
                .expect(1);
        assertThat(folder.resolve("thing")).doesNotExist();
        Outcome.run("env", "JBINDER_CACHE=" + folder, "STEP=true", "bash", "-c", script)
                .expect(0);
        assertThat(folder.resolve("thing/half")).exists();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            tests="3" skipped="0" failures="0" errors="0" | true  | 0 | 3 passed, 0 failed
            tests="3" skipped="0" failures="1" errors="1" | true  | 1 | 1 passed, 2 failed
            tests="3" skipped="1" failures="0" errors="0" | true  | 1 | 2 passed, 1 failed, 1 skipped
            tests="0" skipped="0" failures="0" errors="0" | true  | 1 | 0 passed, 2 failed
            tests="3" skipped="0" failures="0" errors="0" | false | 1 | 3 passed, 1 failed
            """)
    void onlyARunInWhichEverythingPassedSucceeds(String counts, String lastStep, int status, String line)
            throws Exception {
        Files.writeString(folder.resolve("TEST-a.xml"), "<testsuite name=\"a\" " + counts + ">\n</testsuite>\n");
        String script = ". ci/lib.sh; . ci/junit.sh; trap summarize EXIT; count_reports a \"$0\"; " + lastStep;

        assertThat(Outcome.run("bash", "-c", script, folder).expect(status).out())
                .endsWith("\n" + line + "\n");
    }

    @Test
    void suitesThatRunSideBySideAddUpAndOneThatStopsEarlyFails() throws Exception {
        Files.writeString(folder.resolve("TEST-a.xml"), "<testsuite tests=\"3\" failures=\"1\">\n</testsuite>\n");
        String script = ". ci/lib.sh; . ci/junit.sh; trap summarize EXIT; reports=$0;"
                + " run_a() { count_reports \"it's a\" \"$0\"; }; run_b() { run_a; echo said; }; run_c() { false; run_a; };"
                + " side_by_side a b c";

        assertThat(Outcome.run("bash", "-c", script, folder).expect(1).out())
                .contains("b: said", "it's a: 2 of 3", "the c suite stopped early")
                .endsWith("\n4 passed, 2 failed\n");
    }

    @Test
    void aSuiteWithoutReportsFailsTheRun() throws Exception {
        Files.writeString(folder.resolve("TEST-a.xml"), "<testsuite name=\"a\" tests=\"3\">\n</testsuite>\n");
        String script = ". ci/lib.sh; . ci/junit.sh; trap summarize EXIT;"
                + " count_reports unit \"$0\"; count_reports kernel \"$0/missing\"";

        assertThat(Outcome.run("bash", "-c", script, folder).expect(1).out())
                .contains("kernel: no test ran")
                .endsWith("\n3 passed, 1 failed\n");
    }
}
