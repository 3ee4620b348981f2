package io.jbinder.system.setup;

import static io.jbinder.system.setup.Gradle.write;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The plugin as it ships, in the project of {@code jbinder new --gradle}. */
@Tag("host")
@Tag("gradle")
class GradlePluginTest {
    private static final String SOCKET = "-Pjbinder.testkit.transport=socket";

    @RegisterExtension
    static final Gradle gradle = new Gradle();

    private Path project;

    @BeforeEach
    void newProject(@TempDir Path folder) throws Exception {
        project = folder.resolve("Ada's greeter");
        Outcome.run(Gradle.DISTRIBUTION.resolve("bin/jbinder"), "new", "--gradle", project)
                .expect(0);
    }

    private String passes(String... arguments) throws Exception {
        return gradle.run(project, arguments).expect(0).out();
    }

    private String fails(String... arguments) throws Exception {
        Outcome outcome = gradle.run(project, arguments).expect(1);
        return outcome.out() + outcome.err();
    }

    @Test
    void theManualsTestKillsItsServiceOverASocket() throws Exception {
        String test = Page.read(Outcome.CHECKOUT.resolve("docs/testing.md")).blocks("java").stream()
                .filter(block -> block.contains("ServiceLauncher"))
                .findFirst()
                .orElseThrow();
        write(project.resolve("src/test/java/example/GreeterTest.java"), """
                package example;
                import static org.junit.jupiter.api.Assertions.*;
                import io.jbinder.*;
                import io.jbinder.testkit.*;
                import org.junit.jupiter.api.Test;
                @org.junit.jupiter.api.extension.ExtendWith(BinderExtension.class)
                class GreeterTest { %s }
                """.formatted(test));

        assertThat(passes("test", SOCKET)).contains("comesBackAfterACrash(ServiceLauncher) PASSED");
        assertThat(passes("test", SOCKET))
                .contains("Reusing configuration cache", ":compileAidl UP-TO-DATE", ":test UP-TO-DATE");
    }

    @Test
    @Tag("slow")
    void aNewProjectPassesOnTheDriverAndFailsWithItsTest() throws Exception {
        assertThat(passes("test")).contains("greetsThroughTheDriver(ProcessState, ProcessState) PASSED");

        Path test = project.resolve("src/test/java/example/GreeterTest.java");
        write(test, Files.readString(test).replace("Hello", "Goodbye"));
        assertThat(fails("test"))
                .contains("Reusing configuration cache", "expected: <Goodbye, Ada> but was: <Hello, Ada>");
    }

    @Test
    @Tag("slow")
    void noRunEndsGreenWithoutATestThatPassed() throws Exception {
        Path test = project.resolve("src/test/java/example/GreeterTest.java");
        String original = Files.readString(test);
        Files.delete(test);
        assertThat(fails("test")).contains("No test ran");

        write(test, original.replace("@Test", "@Test @org.junit.jupiter.api.Disabled"));
        assertThat(fails("test", SOCKET)).contains("No test ran");

        write(test, "package example; class GreeterTest {}");
        assertThat(fails("test", SOCKET)).containsAnyOf("No test ran", "did not discover any tests");

        write(test, original);
        assertThat(fails("test", "-Pjbinder.testkit.transport=sockets")).contains("is driver or socket");

        String launcher = "tasks.test { javaLauncher = javaToolchains.launcherFor(java.toolchain) }";
        Files.writeString(project.resolve("build.gradle.kts"), launcher, APPEND);
        assertThat(fails("test")).contains("without a binder driver");
    }

    @Test
    @Tag("slow")
    void aidlIsCompiledIncrementally() throws Exception {
        Path output = project.resolve("build/generated/sources/aidl/main/example");
        Path extra = project.resolve("src/main/aidl/example/Extra.aidl");
        write(extra, "package example; parcelable Extra {}");
        passes("compileAidl");
        FileTime old = FileTime.fromMillis(0);
        Files.setLastModifiedTime(output.resolve("IGreeter.java"), old);
        assertThat(output.resolve("Extra.java")).exists();

        write(extra, "package example; parcelable Extra { Missing field; }");
        assertThat(fails("compileAidl")).contains("Extra.aidl:1:", "Missing");

        Files.delete(extra);
        assertThat(passes("compileAidl")).contains("Reusing configuration cache");
        assertThat(output.toFile().list()).containsExactly("IGreeter.java");
        assertThat(Files.getLastModifiedTime(output.resolve("IGreeter.java"))).isEqualTo(old);

        Files.delete(project.resolve("src/main/aidl/example/IGreeter.aidl"));
        passes("compileAidl");
        assertThat(output.resolve("IGreeter.java")).doesNotExist();
    }

    @Test
    @Tag("slow")
    void optionsAndImportsReachTheCompiler() throws Exception {
        Page manual = Page.read(Outcome.CHECKOUT.resolve("docs/gradle.md"));
        Files.writeString(project.resolve("settings.gradle.kts"), "include(\":library\")", APPEND);
        Files.writeString(
                project.resolve("build.gradle.kts"), manual.blocks("kotlin").getFirst() + """
                jbinder { interfaceHash = "c0ffee"; views = true; api = providers.gradleProperty("api") }
                dependencies { implementation(project(":library")); testCompileOnly("org.jspecify:jspecify:1.0.1") }
                """, APPEND);
        write(project.resolve("library/build.gradle.kts"), """
                plugins { `java-library` }
                sourceSets.main { resources.srcDir("src/main/aidl") }
                """);
        write(project.resolve("library/src/main/aidl/lib/Book.aidl"), "package lib; parcelable Book {}");
        write(project.resolve("imported/far/Atlas.aidl"), "package far; parcelable Atlas {}");
        write(
                project.resolve("more/aidl/IMore.aidl"),
                "interface IMore { lib.Book find(in byte[] key, in far.Atlas at); }");
        write(project.resolve("src/test/aidl/ITest.aidl"), "interface ITest { @nullable example.IGreeter get(); }");

        passes("compileAidl", "compileTestAidl", "-Papi=jbinder");
        Path output = project.resolve("build/generated/sources/aidl");
        assertThat(output.resolve("main/IMore.java"))
                .content()
                .contains("VERSION = 2", "\"c0ffee\"", "ByteView key")
                .doesNotContain("org.jspecify");
        assertThat(output.resolve("main").toFile().list()).containsExactlyInAnyOrder("IMore.java", "example");
        assertThat(output.resolve("test/ITest.java")).content().contains("org.jspecify");
        assertThat(fails("compileAidl", "-Papi=android")).contains("Views need the api jbinder");
    }
}
