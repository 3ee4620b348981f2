package io.jbinder.system.setup;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the blocks of docs/production.md that need more than the library. */
@Tag("host")
@Tag("slow")
class ProductionPageTest {
    private static final Path FILES = Outcome.CHECKOUT.resolve("src/system-tests/src/test/production");
    private static final Path DIST = Path.of(System.getProperty("jbinder.dist"));
    private static final Path JDK = Path.of(System.getProperty("java.home"));
    private static final Path JAVA = JDK.resolve("bin/java");
    private static final String NATIVE_ACCESS = "--enable-native-access=ALL-UNNAMED";

    @TempDir
    Path folder;

    private static String block(String language, String containing) throws IOException {
        return Page.read(Outcome.CHECKOUT.resolve("docs/production.md")).blocks(language).stream()
                .filter(block -> block.contains(containing))
                .findFirst()
                .orElseThrow();
    }

    private String classPath() throws Exception {
        Path file = folder.resolve("classpath");
        String goal = "org.apache.maven.plugins:maven-dependency-plugin:3.11.0:build-classpath";
        Outcome.run("mvn", "-B", "-q", "-f", FILES.resolve("libraries.xml"), goal, "-Dmdep.outputFile=" + file)
                .expect(0);
        return String.join(
                ":", Files.readString(file), DIST + "/lib/jbinder-core.jar", DIST + "/lib/jbinder-examples.jar");
    }

    private List<String> run(String classPath, Object program) throws Exception {
        return Outcome.run("timeout", "120", JAVA, NATIVE_ACCESS, "-cp", classPath, program, folder.resolve("socket"))
                .expect(0)
                .out()
                .lines()
                .toList();
    }

    @Test
    void aCoroutineGivesUpOnACall() throws Exception {
        String classPath = classPath();
        Path function = Files.writeString(folder.resolve("Binder.kt"), block("kotlin", "suspend fun"));
        Path classes = folder.resolve("classes");
        String compiler = "org.jetbrains.kotlin.cli.jvm.K2JVMCompiler";
        Path program = FILES.resolve("Coroutines.kt");
        Outcome.run(JAVA, "-cp", classPath, compiler, "-no-stdlib", "-cp", classPath, "-d", classes, function, program)
                .expect(0);

        assertThat(run(classPath + ":" + classes, "CoroutinesKt"))
                .containsExactly("TimeoutCancellationException", "TransactionTimeoutException", "42");
    }

    @Test
    void micrometerCountsBothSidesByMethod() throws Exception {
        String source = Files.readString(FILES.resolve("Timers.java.txt"))
                .replace("THE_MANUALS_METHOD", block("java", "MeterRegistry"));

        assertThat(run(classPath(), Files.writeString(folder.resolve("Timers.java"), source)))
                .containsExactly("3", "3");
    }

    @Test
    void systemdStartsReloadsAndStopsTheManagerAndTheExamplesImage() throws Exception {
        Path opt = Files.createDirectory(folder.resolve("opt"));
        Path units = Files.createDirectory(folder.resolve("units"));
        Outcome.run("cp", "-a", DIST, opt.resolve("jbinder")).expect(0);
        Outcome.run("sh", "-ec", JDK + "/bin/" + block("sh", "jlink").replace("/opt/", opt + "/"))
                .expect(0);
        Files.writeString(units.resolve("waydroid-host.service"), block("ini", "Type=notify"));
        String manager = "jbinder-servicemanager.service";
        Files.copy(DIST.resolve("lib/systemd/" + manager), units.resolve(manager));

        Outcome guest = Outcome.runIn(
                folder,
                Outcome.CHECKOUT.resolve("ci/guest"),
                "--timeout",
                Long.getLong("jbinder.test.patience", 90) * 6,
                "env",
                "JAVA_HOME=" + JDK,
                FILES.resolve("under-systemd"),
                folder);

        String logs = Outcome.runIn(folder, "cat", "steps.log", "units.log").out();
        assertThat(logs)
                .as("%s", guest)
                .contains(
                        "host before any manager: active success",
                        "manager started: active success",
                        "manager reloaded: active success",
                        "host stopped: inactive success",
                        "manager stopped: inactive success",
                        "stopped cleanly");
        guest.expect(0);
    }
}
