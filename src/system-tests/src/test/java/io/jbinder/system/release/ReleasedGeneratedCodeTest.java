package io.jbinder.system.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A program of the release's time, {@code src/test/released}, over the AIDL files of the release's own tests. */
@Tag("host")
class ReleasedGeneratedCodeTest {
    private static final Path TESTS = Version.RELEASE_FOLDER.resolve("source/src/system-tests/src/test");
    private static final Path RELEASED_CORE = Version.RELEASE_FOLDER.resolve("api/jbinder-core.jar");
    private static final Path CURRENT_CORE = Version.CHECKOUT.resolve("target/jbinder/lib/jbinder-core.jar");

    @TempDir
    Path folder;

    @Test
    void itGivesTheSameResultsAsItIsRecompiledAndRegenerated() throws Exception {
        Path old = generate(Version.RELEASED, "old");
        Path built = compile(old, RELEASED_CORE, "built");
        String expected = run(built, RELEASED_CORE);
        assertThat(expected).contains("Shape.name(was 3)", "event 2", "LOUD");

        assertThat(run(built, CURRENT_CORE)).as("the old classes").isEqualTo(expected);
        assertThat(run(compile(old, CURRENT_CORE, "recompiled"), CURRENT_CORE))
                .as("the old generated Java")
                .isEqualTo(expected);
        assertThat(run(compile(generate(Version.CURRENT, "new"), CURRENT_CORE, "regenerated"), CURRENT_CORE))
                .as("the old program on newly generated Java")
                .isEqualTo(expected);
    }

    private Path generate(Version version, String name) throws Exception {
        Path out = folder.resolve(name);
        var result = version.run(
                List.of("aidl", "-o", out.toString(), TESTS.resolve("aidl").toString()));
        assertThat(result.exit()).as(result.err()).isZero();
        return out;
    }

    private Path compile(Path generated, Path core, String name) throws IOException {
        Path classes = folder.resolve(name);
        List<String> words = new ArrayList<>(List.of("-proc:none", "-cp", core.toString(), "-d", classes.toString()));
        try (Stream<Path> files = Files.walk(generated)) {
            files.filter(Files::isRegularFile).forEach(file -> words.add(file.toString()));
        }
        words.add(TESTS + "/java/io/jbinder/system/aidl/Values.java");
        words.add(TESTS + "/java/io/jbinder/system/aidl/Workshop.java");
        words.add(Version.CHECKOUT + "/src/system-tests/src/test/released/OldProgram.java");
        var errors = new ByteArrayOutputStream();
        int status = ToolProvider.getSystemJavaCompiler().run(null, errors, errors, words.toArray(String[]::new));
        assertThat(status).as(errors.toString(UTF_8)).isZero();
        return classes;
    }

    private static String run(Path classes, Path core) throws Exception {
        // Not under the tests' class loader, which has today's generated classes of the same names.
        URL[] path = {classes.toUri().toURL(), core.toUri().toURL()};
        try (var loader = new URLClassLoader(path, ClassLoader.getPlatformClassLoader())) {
            return (String) loader.loadClass("io.jbinder.system.aidl.OldProgram")
                    .getMethod("run")
                    .invoke(null);
        }
    }
}
