package io.jbinder.aidl.internal.syntax;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import org.antlr.v4.runtime.CharStream;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.misc.Interval;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.Charsets;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.BOMInputStream;

/**
 * The text of a file: UTF-8, unless a byte-order mark says otherwise. Outside comments and literals AIDL is ASCII, so a
 * file in a legacy code page compiles too, with U+FFFD in its comments.
 */
public final class Source {
    private static final int CONTEXT = 80;

    private final Path path;
    private final CharStream text;
    private final boolean malformed;

    Source(Path path, byte[] bytes) {
        String decoded = decode(bytes);
        this.path = path;
        text = CharStreams.fromString(decoded.replace("\r\n", "\n").replace('\r', '\n'));
        malformed = decoded.contains("\uFFFD");
    }

    public static String decode(byte[] bytes) {
        try (BOMInputStream in = BOMInputStream.builder()
                .setByteArray(bytes)
                .setByteOrderMarks(
                        ByteOrderMark.UTF_8,
                        ByteOrderMark.UTF_16LE,
                        ByteOrderMark.UTF_16BE,
                        ByteOrderMark.UTF_32LE,
                        ByteOrderMark.UTF_32BE)
                .get()) {
            return IOUtils.toString(in, Charsets.toCharset(in.getBOMCharsetName(), UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Path path() {
        return path;
    }

    CharStream text() {
        return text;
    }

    /** Whether some bytes were no Unicode. Others may then have passed for UTF-8 by chance. */
    boolean isMalformed() {
        return malformed;
    }

    /** The line around a position and a caret. Its cost does not grow with the line, which may be the whole file. */
    String excerpt(int offset, int column) {
        int lead = Math.min(column - 1, CONTEXT);
        String before = (lead < column - 1 ? "..." : "") + slice(offset - lead, offset);
        String after = slice(offset, offset + CONTEXT);
        int end = after.indexOf('\n');
        after = end >= 0 ? after.substring(0, end) : after + (offset + CONTEXT < text.size() ? "..." : "");
        before = before.replace("\t", "    ");
        return before + after.replace("\t", "    ") + "\n" + " ".repeat(before.codePointCount(0, before.length()))
                + "^";
    }

    private String slice(int from, int to) {
        int end = Math.min(to, text.size());
        return from >= end ? "" : text.getText(Interval.of(from, end - 1));
    }
}
