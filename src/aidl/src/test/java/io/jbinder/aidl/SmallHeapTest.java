package io.jbinder.aidl;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the compiler in a JVM of its own, to limit its memory. */
class SmallHeapTest {
    @TempDir
    Path folder;

    public static void main(String[] arguments) throws Exception {
        try {
            new AidlCompiler().compile(List.of(Path.of(arguments[0])), Path.of(arguments[1]));
        } catch (AidlException e) {
            System.out.print(e.getMessage());
        }
    }

    private String compileAMegabyteOfSums(String heap) throws Exception {
        Path input =
                new Workspace(folder).write("T.aidl", "interface T { const int SUM = 0" + "+1".repeat(499_000) + "; }");
        Process compiler = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx" + heap,
                        "-XX:+UseSerialGC",
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path") + ":" + System.getProperty("jdk.module.path", ""),
                        SmallHeapTest.class.getName(),
                        input.toString(),
                        folder.toString())
                .redirectErrorStream(true)
                .start();
        String output = new String(compiler.getInputStream().readAllBytes(), UTF_8);
        assertThat(compiler.waitFor()).as(output).isZero();
        return output;
    }

    @Test
    void theLongestExpressionFitsIn256MiB() throws Exception {
        assertThat(compileAMegabyteOfSums("256m")).doesNotContain("error");
        assertThat(folder.resolve("T.java")).content().contains("SUM = 499000;");
    }

    @Test
    void runningOutOfMemoryNamesTheFile() throws Exception {
        assertThat(compileAMegabyteOfSums("16m")).contains("T.aidl: error: the compiler ran out of", "-Xmx");
        assertThat(folder.resolve("T.java")).doesNotExist();
    }
}
