package io.jbinder.aidl.maven;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.artifact.DefaultArtifact;
import org.apache.maven.artifact.handler.DefaultArtifactHandler;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugin.descriptor.MojoDescriptor;
import org.apache.maven.plugin.descriptor.PluginDescriptor;
import org.apache.maven.plugin.logging.SystemStreamLog;
import org.apache.maven.project.MavenProject;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the goals as Maven would. The other modules of this build run them in Maven itself. */
class GoalsTest {
    @TempDir
    Path base;

    private final MavenProject project = new MavenProject();
    private final List<String> log = new ArrayList<>();

    @BeforeEach
    void setUp() throws IOException {
        project.getBuild().setDirectory(base.resolve("target").toString());
        write("main/p/I.aidl", "package p; interface I { @nullable q.Item find(); }");
        write("main/q/Item.aidl", "package q; parcelable Item {}");
    }

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(base.resolve(name).getParent());
        return Files.writeString(base.resolve(name), text);
    }

    private Path output(String name) {
        return base.resolve("target/java").resolve(name);
    }

    private void execute(AidlMojo mojo, String goal) throws Exception {
        PluginDescriptor plugin = new PluginDescriptor();
        plugin.setArtifacts(List.of());
        MojoDescriptor descriptor = new MojoDescriptor();
        descriptor.setPluginDescriptor(plugin);
        descriptor.setGoal(goal);
        mojo.execution = new MojoExecution(descriptor, "default");
        mojo.project = project;
        log.clear();
        mojo.setLog(new SystemStreamLog() {
            @Override
            public void info(CharSequence line) {
                log.add(line.toString());
            }

            @Override
            public void error(CharSequence line) {
                info(line);
            }
        });
        mojo.execute();
    }

    /** Returns whether there was work to do. */
    private boolean compile(Consumer<CompileMojo> configure) throws Exception {
        CompileMojo mojo = new CompileMojo();
        mojo.sourceDirectory = base.resolve("main").toFile();
        mojo.outputDirectory = output("").toFile();
        configure.accept(mojo);
        execute(mojo, "compile");
        return !log.get(0).endsWith("up to date");
    }

    private boolean compile() throws Exception {
        return compile(mojo -> {});
    }

    @Test
    void aSecondRunDoesNothingButStillAddsTheSources() throws Exception {
        assertThat(compile()).isTrue();
        assertThat(output("p/I.java")).content().contains("Item find()");
        project.getCompileSourceRoots().clear();

        assertThat(compile()).isFalse();
        assertThat(project.getCompileSourceRoots()).containsExactly(output("").toString());
    }

    @Test
    void anEditIsSeenWhateverItsTimeStampAndRewritesOnlyWhatChanges() throws Exception {
        compile();
        Files.setLastModifiedTime(output("p/I.java"), FileTime.fromMillis(0));
        Files.setLastModifiedTime(
                write("main/q/Item.aidl", "package q; parcelable Item { int size; }"), FileTime.fromMillis(0));

        assertThat(compile()).isTrue();
        assertThat(output("q/Item.java")).content().contains("int size");
        assertThat(Files.getLastModifiedTime(output("p/I.java")).toMillis()).isZero();
    }

    @Test
    void changedSettingsAndDamagedOutputAreSeen() throws Exception {
        compile();
        Files.writeString(output("p/I.java"), "edited");
        assertThat(compile()).isTrue();
        Files.delete(output("q/Item.java"));
        assertThat(compile()).isTrue();
        assertThat(output("q/Item.java")).exists();

        assertThat(compile(mojo -> mojo.interfaceVersion = 3)).isTrue();
        assertThat(output("p/I.java")).content().contains("VERSION = 3");
    }

    @Test
    void turningViewsOnRewritesTheJava() throws Exception {
        write("main/p/I.aidl", "package p; interface I { void show(in byte[] frame); }");
        compile();
        assertThat(output("p/I.java")).content().contains("show(byte[] frame)");

        assertThat(compile(mojo -> mojo.views = true)).isTrue();
        assertThat(output("p/I.java")).content().contains("show(ByteView frame)");
    }

    @Test
    void staleOutputIsRemovedAndNothingElse() throws Exception {
        compile();
        Path foreign = write("target/java/p/Foreign.java", "another generator's");
        Files.delete(base.resolve("main/q/Item.aidl"));
        write("main/p/I.aidl", "package p; interface J {}");

        compile();
        assertThat(output("q")).doesNotExist();
        assertThat(output("p").toFile().list()).containsExactlyInAnyOrder("J.java", "Foreign.java");

        Files.move(base.resolve("main"), base.resolve("elsewhere"));
        compile();
        assertThat(output("p/J.java")).doesNotExist();
        assertThat(foreign).exists();
    }

    @Test
    void anIncludeFolderIsUsedAndWatched() throws Exception {
        write("main/q/Item.aidl", "package q; parcelable Item { int size = lib.ILimits.SIZE; }");
        write("lib/lib/ILimits.aidl", "package lib; interface ILimits { const int SIZE = 1; }");
        Consumer<CompileMojo> withLibrary =
                mojo -> mojo.includeDirectories = List.of(base.resolve("lib").toFile());
        compile(withLibrary);
        write("lib/lib/ILimits.aidl", "package lib; interface ILimits { const int SIZE = 2; }");

        compile(withLibrary);

        assertThat(output("q/Item.java")).content().contains("size = 2");
        assertThat(output("lib")).doesNotExist();
    }

    @Test
    void errorsFailEveryBuildUntilTheyAreMended() throws Exception {
        compile();
        write("main/q/Item.aidl", "package q;\nparcelable Item { Nope x; }");

        for (int run = 0; run < 2; run++) {
            assertThatThrownBy(this::compile).isInstanceOf(MojoFailureException.class);
            assertThat(log.get(0)).endsWith("Item.aidl:2:19: error: unknown type 'Nope'");
        }
        assertThat(output("q/Item.java")).exists();
    }

    @Test
    void jspecifyIsUsedIfTheMainCodeHasIt() throws Exception {
        for (String scope : List.of("test", "provided")) {
            project.setArtifacts(Set.of(dependency("org.jspecify", "jspecify.jar", scope, "readme.txt", "")));
            compile();
            assertThat(Files.readString(output("p/I.java")).contains("org.jspecify"))
                    .isEqualTo(scope.equals("provided"));
        }
    }

    /** An archive with one entry. */
    private Artifact dependency(String group, String file, String scope, String entry, String text) throws IOException {
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(base.resolve(file)))) {
            zip.putNextEntry(new ZipEntry(entry));
            zip.write(text.getBytes(UTF_8));
        }
        String[] name = file.split("\\.", -1);
        Artifact artifact =
                new DefaultArtifact(group, name[0], "1", scope, name[1], null, new DefaultArtifactHandler(name[1]));
        artifact.setFile(base.resolve(file).toFile());
        return artifact;
    }

    @Test
    void theDependenciesOfTheScopeAreSearchedAndWatched() throws Exception {
        write("main/q/Item.aidl", "package q; parcelable Item { int size = lib.ILimits.SIZE; }");
        String limits = "package lib; interface ILimits { const int SIZE = 1; }";
        project.setArtifacts(Set.of(dependency("g", "lib.aar", "test", "aidl/lib/ILimits.aidl", limits)));
        assertThatThrownBy(this::compile).isInstanceOf(MojoFailureException.class);

        project.setArtifacts(Set.of(dependency("g", "lib.aar", "compile", "aidl/lib/ILimits.aidl", limits)));
        compile();
        dependency("g", "lib.aar", "compile", "aidl/lib/ILimits.aidl", limits.replace("1", "2"));
        compile();

        assertThat(output("q/Item.java")).content().contains("size = 2");
        assertThat(output("lib")).doesNotExist();
    }

    @Test
    void theAndroidApiTakesItsFrameworkFromTheDependencies() throws Exception {
        write("main/p/I.aidl", "package p; interface I { void f(String s); }");
        compile(mojo -> mojo.api = "android");
        assertThat(output("p/I.java"))
                .content()
                .contains("import android.os.Parcel;")
                .doesNotContain("requireArgument");

        project.setArtifacts(Set.of(dependency("g", "android.jar", "provided", "android/os/Parcel.class", "?")));
        assertThatThrownBy(() -> compile(mojo -> mojo.api = "android")).isInstanceOf(MojoFailureException.class);
        assertThat(log.get(0)).contains("android.jar", "is not a class file");

        assertThatThrownBy(() -> compile(mojo -> mojo.framework = base.toFile()))
                .hasMessageContaining("needs the api android");
        assertThatThrownBy(() -> compile(mojo -> mojo.api = "ndk")).hasMessageContaining("jbinder or android");
    }

    @Test
    void testSourcesSeeTheMainOnes() throws Exception {
        write("test/t/ITest.aidl", "package t; import q.Item; interface ITest { Item sample(); }");
        TestCompileMojo mojo = new TestCompileMojo();
        mojo.sourceDirectory = base.resolve("main").toFile();
        mojo.testSourceDirectory = base.resolve("test").toFile();
        mojo.testOutputDirectory = output("").toFile();

        execute(mojo, "test-compile");

        assertThat(output("").toFile().list()).containsExactly("t");
        assertThat(project.getTestCompileSourceRoots())
                .containsExactly(output("").toString());
    }
}
