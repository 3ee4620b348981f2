package io.jbinder.system.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("host")
class ReleasedCodeOverSocketTest {
    @RegisterExtension
    final Sockets sockets = new Sockets();

    @Test
    void whatTheReleasedCompilerGeneratedWorksUnchanged() throws Exception {
        Path tests = ReleasedCompiler.RELEASE.resolve("source/src/system-tests/src/test");
        Path service = tests.resolve("java/io/jbinder/system/aidl");
        Path classes = ReleasedCompiler.build(
                sockets,
                tests.resolve("aidl"),
                List.of("rpc/WorkshopVisit.java", service + "/Workshop.java", service + "/Values.java"));

        // Not the tests' class path, which has today's generated classes of the same names.
        List<Object> command = List.of(
                Path.of(System.getProperty("java.home"), "bin", "java"),
                "--enable-native-access=ALL-UNNAMED",
                "--class-path=" + classes + File.pathSeparator + ReleasedCompiler.CORE,
                "io.jbinder.system.aidl.WorkshopVisit",
                sockets.file("workshop"));
        assertThat(sockets.start(command).succeed()).isEqualTo("""
                [proxy, true]
                [echo, true]
                [fill, [1, 2], [word0], Shape.name(was 3)]
                [wrap, [1, two] {three=4}]
                [count, 1, 2, 3]
                [reverse, true]
                [writeTo, [0, 1, 2]]
                """);
    }
}
