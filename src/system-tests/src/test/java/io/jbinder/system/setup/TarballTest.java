package io.jbinder.system.setup;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The archive is the whole product: unpacked under an awkward name, it needs nothing of the checkout. */
@Tag("host")
class TarballTest {
    @TempDir
    static Path place;

    private static Path home;
    private static Path jbinder;

    @TempDir
    Path folder;

    @BeforeAll
    static void unpack() throws Exception {
        Path parent = Files.createDirectory(place.resolve("Ada's R&D"));
        Outcome.run("sh", "-c", "tar -C \"$0\" -xzf target/jbinder-*.tar.gz", parent)
                .expect(0);
        home = parent.resolve("jbinder");
        jbinder = home.resolve("bin/jbinder");
    }

    private static List<Path> below(Path root, String ending) throws IOException {
        try (Stream<Path> files = Files.walk(root)) {
            return files.filter(file -> file.toString().endsWith(ending)).toList();
        }
    }

    @Test
    void noLinkIsDead() throws IOException {
        List<String> dead = new ArrayList<>();
        int links = 0;
        for (Path file : below(home, ".md")) {
            for (String link : Page.read(file).links()) {
                links++;
                String[] parts = link.split("#", -1);
                Path target = parts[0].isEmpty() ? file : file.resolveSibling(parts[0]);
                if (!Files.exists(target)
                        || (parts.length > 1 && !Page.read(target).anchors().contains(parts[1]))) {
                    dead.add(home.relativize(file) + ": " + link);
                }
            }
        }
        assertThat(links).isGreaterThan(50);
        assertThat(dead).isEmpty();
    }

    @Test
    void everyLibraryInItHasItsLicence() throws IOException {
        Path licences = home.resolve("share/licenses");
        List<String> libraries = below(home, ".jar").stream()
                .map(jar -> "`" + jar.getFileName() + "`")
                .filter(name -> !name.startsWith("`jbinder"))
                .toList();

        assertThat(licences.resolve("README.md")).content().contains(libraries);
        assertThat(licences.resolve("Apache-2.0.txt")).content().contains("Version 2.0, January 2004");
    }

    @Test
    void everyArtifactOfTheManualIsInIt() throws IOException {
        List<String> listed = Pattern.compile("(?m)^\\| `(jbinder-[a-z-]+)` \\|")
                .matcher(Files.readString(home.resolve("docs/setup.md")))
                .results()
                .map(row -> row.group(1))
                .toList();

        assertThat(below(home.resolve("share/maven"), "SNAPSHOT.jar"))
                .extracting(jar -> jar.getParent().getParent().getFileName().toString())
                .contains("jbinder-core", "jbinder-hidl")
                .containsExactlyInAnyOrderElementsOf(listed);
    }

    @Test
    void withBinderIsACommand() throws Exception {
        assertThat(Outcome.run(jbinder, "--help").expect(0).out()).contains("with-binder");
        assertThat(Outcome.run(jbinder, "with-binder", "--").expect(2).err()).contains("no command given", "--way");
    }

    @Test
    void theManualQuotesTheNewProjectAsItIs() throws Exception {
        Outcome.runIn(folder, jbinder, "new", ".").expect(0);
        List<String> files = new ArrayList<>();
        for (Path file : below(folder, "")) if (Files.isRegularFile(file)) files.add(Files.readString(file));

        assertThat(files)
                .containsAll(Page.read(home.resolve("docs/getting-started.md")).blocks("java|aidl"));
    }

    @Test
    void aNewProjectOverwritesNothing() throws Exception {
        Path mine = Files.writeString(folder.resolve("run"), "mine");

        assertThat(Outcome.run(jbinder, "new", folder).expect(10).err()).contains("run exists");
        assertThat(Outcome.run(jbinder, "new", mine).expect(10).err()).contains("not a folder");
        assertThat(mine).hasContent("mine");
        assertThat(folder.toFile().list()).containsExactly("run");
    }

    @Test
    void aNewProjectPassesItsTestOnThisHost() throws Exception {
        assertThat(maven(newProject(), "test").expect(0).out())
                .contains("Tests run: 1, Failures: 0, Errors: 0, Skipped: 0")
                .doesNotContain("Corrupted");
    }

    @Test
    @Tag("slow")
    void noRunEndsGreenWithoutATestThatPassed() throws Exception {
        Path project = newProject();
        Path test = project.resolve("src/test/java/example/GreeterTest.java");
        Files.writeString(test, Files.readString(test).replace("Hello", "Goodbye"));
        assertThat(maven(project, "test").expect(1).out()).contains("expected: <Goodbye, Ada> but was: <Hello, Ada>");

        Files.delete(test);
        assertThat(maven(project, "clean", "test").expect(1).out()).contains("No tests were executed");

        Path pom = project.resolve("pom.xml");
        Files.writeString(
                pom, Files.readString(pom).replaceFirst("(surefire-plugin.*\\s*<version>)[\\d.]+", "$12.12.4"));
        assertThat(maven(project, "test").expect(1).out()).contains("does not know JUnit 5");
    }

    private Path newProject() throws Exception {
        Path project = folder.resolve("my greeter");
        Outcome.run(jbinder, "new", project).expect(0);
        return project;
    }

    /** With a repository of its own, which takes over this machine's downloads but no installed snapshot of jbinder. */
    private Outcome maven(Path project, String... goals) throws Exception {
        String downloads = """
                <id>downloads</id><url>file:${user.home}/.m2/repository</url>
                <releases><checksumPolicy>ignore</checksumPolicy></releases><snapshots><enabled>false</enabled></snapshots>
                """;
        Path settings = Files.writeString(folder.resolve("settings.xml"), """
                <settings><profiles><profile>
                  <id>downloads</id><activation><activeByDefault>true</activeByDefault></activation>
                  <repositories><repository>%1$s</repository></repositories>
                  <pluginRepositories><pluginRepository>%1$s</pluginRepository></pluginRepositories>
                </profile></profiles></settings>
                """.formatted(downloads));
        List<Object> command = new ArrayList<>(List.of("mvn", "-B", "-ntp", "--global-settings", settings));
        command.add("-Dmaven.repo.local=" + folder.resolve("repository"));
        command.addAll(List.of(goals));
        return Outcome.runIn(project, command.toArray());
    }
}
