package io.jbinder.system.setup;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.system.support.Wait;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How bin/jbinder chooses a Java. The JDKs here are scripts that print their name and arguments. */
@Tag("host")
class LauncherTest {
    private static final Path DISTRIBUTION = Outcome.CHECKOUT.resolve("target/jbinder");
    private static final Path LAUNCHER = DISTRIBUTION.resolve("bin/jbinder");

    @TempDir
    Path folder;

    private Path jdk(String version) throws IOException {
        Path home = folder.resolve("jdk " + version);
        Path java = Files.createDirectories(home.resolve("bin")).resolve("java");
        Files.writeString(home.resolve("release"), "IMPLEMENTOR=\"x\"\nJAVA_VERSION=\"" + version + "\"");
        Files.writeString(java, "#!/bin/sh\nprintf '%s\\n' " + version + " \"$@\"\n");
        Files.setAttribute(java, "unix:mode", 0755);
        return home;
    }

    private String launch(String home, String onPath) throws Exception {
        String path = "PATH=" + jdk(onPath).resolve("bin") + ":" + System.getenv("PATH");
        return Outcome.run(
                        "env",
                        "JAVA_HOME=" + jdk(home),
                        path,
                        "XDG_CACHE_HOME=" + folder.resolve("absent"),
                        "JBINDER_JAVA_OPTS=-Da=* -Db",
                        LAUNCHER,
                        "a b",
                        "*")
                .expect(0)
                .out();
    }

    @Test
    void javaHomeComesFirstAndArgumentsArriveAsGiven() throws Exception {
        assertThat(launch("22", "26-ea"))
                .startsWith("22\n")
                .contains("\n-Da=*\n-Db\n")
                .endsWith("/jbinder.jar\na b\n*\n");
    }

    @Test
    void theDaemonRefusesAMistypedJvmOption() throws Exception {
        String home = "JAVA_HOME=" + System.getProperty("java.home");
        Outcome outcome = Outcome.run("env", home, "JBINDER_JAVA_OPTS=-XX:+Mistyped", LAUNCHER, "servicemanager");
        assertThat(outcome.expect(1).err()).contains("Unrecognized VM option 'Mistyped'");
    }

    @Test
    void anOldJavaHomeGivesWayToThePath() throws Exception {
        assertThat(launch("21.0.4", "26-ea")).startsWith("26-ea\n");
        assertThat(launch("1.8.0_402", "25.0.1")).startsWith("25.0.1\n");
    }

    @Test
    void noSuitableJavaIsExplained() throws Exception {
        Outcome outcome =
                Outcome.run("sh", "-c", ". \"$0\"; find_java absent-tool", DISTRIBUTION.resolve("lib/find-java.sh"));
        assertThat(outcome.expect(1).err()).contains("no Java 22 or later", "set JAVA_HOME");
    }

    private Outcome listClasses(Path caches) throws Exception {
        return Outcome.run(
                        "env", "XDG_CACHE_HOME=" + caches, "JBINDER_JAVA_OPTS=-Xlog:class+load", LAUNCHER, "--version")
                .expect(0);
    }

    @Test
    void theFirstCommandLeavesAClassCacheThatOnlyItsOwnerUses() throws Exception {
        String cached = "io.jbinder.cli.Main source: shared objects file";
        Path start = Files.createDirectories(folder.resolve("jbinder/start"));
        Path ofRemoved = Files.createDirectories(Path.of(start + folder.toString(), "removed"));
        Files.createFile(ofRemoved.resolve("classes"));
        Path cache = Path.of(start + DISTRIBUTION.toRealPath().toString(), "classes");

        assertThat(listClasses(folder).out()).contains("io.jbinder.cli.Main ").doesNotContain(cached);
        Wait.until("the cache is made", () -> Files.exists(cache) && Files.notExists(ofRemoved));
        assertThat(listClasses(folder).out()).contains(cached);

        // As after an upgrade. The attempt that seems to be under way keeps another from starting.
        Files.createDirectory(cache.resolveSibling("classes.new"));
        FileTime current = Files.getLastModifiedTime(cache);
        Files.setLastModifiedTime(cache, FileTime.fromMillis(0));
        assertThat(listClasses(folder).out()).doesNotContain(cached);

        Files.setLastModifiedTime(cache, current);
        assertThat(listClasses(folder).out()).contains(cached);
        // Only root can give a file away.
        if (Files.getAttribute(folder, "unix:uid").equals(0)) {
            Files.setAttribute(cache, "unix:uid", 1);
            assertThat(listClasses(folder).out()).doesNotContain(cached);
        }
    }

    @Test
    void aHomeThatCannotBeWrittenIsNoTrouble() throws Exception {
        Outcome outcome = Outcome.run("env", "-u", "XDG_CACHE_HOME", "HOME=/proc", LAUNCHER, "--version");
        assertThat(outcome.expect(0).err()).isEmpty();
    }

    @Test
    void theRealOneStartsWithoutWarnings() throws Exception {
        Outcome outcome = Outcome.run("env", "LC_ALL=C", LAUNCHER, "--version").expect(0);
        assertThat(outcome.out()).startsWith("jbinder ");
        assertThat(outcome.err()).isEmpty();
    }
}
