package io.jbinder.system.setup;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A new user's first hour, on a clone of the last commit, with a home folder and a Maven repository that start empty. */
@Tag("install")
class InstallTest {
    private static final String REPOSITORY = "'file://" + Outcome.CHECKOUT + "'";

    @TempDir
    Path home;

    /** In a shell that knows nothing of this build, and whose bare {@code java} is the system's. */
    private Outcome paste(String script) throws Exception {
        Outcome outcome = Outcome.runIn(
                Files.createDirectories(home.resolve("an empty folder")),
                "env",
                "--unset=JAVA_HOME",
                "--unset=JBINDER_CACHE",
                "--unset=JBINDER_PEERS",
                "--unset=JBINDER_RELEASE",
                "--unset=XDG_CACHE_HOME",
                "PATH=" + System.getenv("PATH").replace(System.getProperty("java.home") + "/bin:", ""),
                "HOME=" + home,
                "MAVEN_OPTS=-Dmaven.repo.local=" + home.resolve("repository"),
                "bash",
                "-ec",
                script);
        System.out.print(outcome.err());
        return outcome.expect(0);
    }

    @Test
    void theDemoRuns() throws Exception {
        Outcome demo = paste("git clone -q " + REPOSITORY + " . && scripts/demo");

        assertThat(demo.out()).contains("manager |", "service |", "client  |");
        assertThat(demo.out() + demo.err()).doesNotContain("WARNING", "Exception in thread");
        assertThat(paste("git status --porcelain").out()).isEmpty();
    }

    @Test
    void gettingStartedCanBePasted() throws Exception {
        Page page = Page.read(Outcome.CHECKOUT.resolve("docs/getting-started.md"));
        String script =
                String.join("echo \"==> $SECONDS s so far\" >&2\n", page.blocks("sh")) + "echo \"==> $SECONDS s\" >&2";

        String out = paste(script.replace("REPOSITORY", REPOSITORY)).out().replaceAll("\u001b\\[[\\d;]*m", "");

        assertThat(page.blocks("text"))
                .isNotEmpty()
                .allSatisfy(printed -> assertThat(out).contains(printed.lines().toList()));
        assertThat(home.resolve("repository/org/robolectric")).doesNotExist();
        assertThat(home.resolve("repository/com/google/errorprone/error_prone_core"))
                .doesNotExist();
        for (String repository : List.of("repository", ".local/lib/jbinder/share/maven")) {
            for (String module : List.of("core", "hidl", "aidl", "servicemanager", "android", "testkit")) {
                try (Stream<Path> files = Files.walk(home.resolve(repository + "/io/jbinder/jbinder-" + module))) {
                    assertThat(files.map(Path::toString))
                            .anyMatch(name -> name.endsWith("-sources.jar"))
                            .anyMatch(name -> name.endsWith("-javadoc.jar"))
                            .anyMatch(name -> name.endsWith(".pom"));
                }
            }
        }
    }
}
