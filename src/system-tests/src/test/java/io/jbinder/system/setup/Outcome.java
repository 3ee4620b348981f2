package io.jbinder.system.setup;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** How a program ended. Unlike a lab's children it needs no driver, and its two streams stay apart. */
public record Outcome(int status, String out, String err) {
    static final Path CHECKOUT = Path.of(System.getProperty("jbinder.root", "")).toAbsolutePath();

    public static Outcome run(Object... command) throws IOException, InterruptedException {
        return runIn(CHECKOUT, command);
    }

    static Outcome runIn(Path folder, Object... command) throws IOException, InterruptedException {
        Path out = Files.createTempFile("out", null);
        Path err = Files.createTempFile("err", null);
        Process process = new ProcessBuilder(
                        Arrays.stream(command).map(String::valueOf).toList())
                .directory(folder.toFile())
                .redirectInput(new File("/dev/null"))
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start();
        try {
            return new Outcome(process.waitFor(), Files.readString(out), Files.readString(err));
        } finally {
            process.destroy();
            Files.delete(out);
            Files.delete(err);
        }
    }

    public Outcome expect(int expected) {
        assertThat(status).as("status, after%n%s%s", out, err).isEqualTo(expected);
        return this;
    }
}
