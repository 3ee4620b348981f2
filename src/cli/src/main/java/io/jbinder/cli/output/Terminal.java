package io.jbinder.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/**
 * The three standard streams of one run. Whatever is printed is UTF-8 and has its control characters escaped; text
 * from a peer must also pass {@link Text#line} first, or it could add lines.
 */
public record Terminal(InputStream in, OutputStream out, OutputStream err) {
    public void print(String text) {
        write(out, text);
    }

    public void println(String text) {
        write(out, text + "\n");
    }

    public void json(@Nullable Object value) {
        println(Json.compact(value));
    }

    public void warn(String text) {
        write(err, text + "\n");
    }

    // Unlike a PrintStream this fails, so that a full disk is an error and `watch | head` ends.
    private static void write(OutputStream stream, String text) {
        try {
            stream.write(Text.lines(text).getBytes(UTF_8));
            stream.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(new IOException("Cannot write the output: " + e.getMessage(), e));
        }
    }
}
