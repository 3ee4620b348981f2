package io.jbinder.aidl.internal.syntax;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import org.antlr.v4.runtime.CharStream;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.misc.Interval;

/** The text of a file, whatever encoding and line ends it was saved with. */
public final class Source {
    private static final int CONTEXT = 80;
    /** A byte that fits no character is kept as this plus its value: half of a pair, which no decoder gives alone. */
    private static final int STRAY = 0xDC00;

    private static final Charset WESTERN = Charset.forName("windows-1252");

    private final Path path;
    private final CharStream text;
    /** The offsets of the characters whose encoding had to be guessed. */
    private final BitSet guessed = new BitSet();

    Source(Path path, byte[] bytes) {
        this.path = path;
        Charset charset = detect(bytes);
        CharsetDecoder decoder = charset.newDecoder();
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer out = CharBuffer.allocate(bytes.length);
        int strays = 0;
        for (CoderResult result = decoder.decode(in, out, true);
                result.isError();
                result = decoder.decode(in, out, true)) {
            for (int i = 0; i < result.length(); i++, strays++) {
                out.put((char) (STRAY + (in.get() & 0xff)));
            }
        }
        String decoded = out.flip().toString();
        decoded = decoded.startsWith("\uFEFF") ? decoded.substring(1) : decoded;
        decoded = decoded.replace("\r\n", "\n").replace('\r', '\n');
        text = CharStreams.fromString(strays == 0 ? decoded : mend(decoded, strays, charset));
    }

    /** Outside comments and literals AIDL is ASCII, which all the legacy code pages agree on. */
    private String mend(String decoded, int strays, Charset charset) {
        int[] points = decoded.codePoints().toArray();
        // In a file that is mostly in some code page, what looks like UTF-8 does so by chance.
        boolean legacy = Arrays.stream(points).filter(point -> point > 127).count() < 2L * strays;
        for (int i = 0; i < points.length; i++) {
            boolean stray = points[i] >= STRAY && points[i] <= STRAY + 0xff;
            guessed.set(i, stray || (legacy && points[i] > 127));
            if (stray) {
                byte[] single = {(byte) points[i]};
                points[i] = charset.equals(UTF_8) ? new String(single, WESTERN).charAt(0) : 0xFFFD;
            }
        }
        return new String(points, 0, points.length);
    }

    /** A wide encoding shows in its byte-order mark, or in the zeros of the first character, which is ASCII. */
    private static Charset detect(byte[] bytes) {
        if (bytes.length < 2) {
            return UTF_8;
        }
        int first = bytes[0] & 0xff;
        int second = bytes[1] & 0xff;
        if (bytes.length >= 4 && first == 0 && second == 0) {
            return Charset.forName("UTF-32BE");
        }
        if (second == 0 || (first == 0xff && second == 0xfe)) {
            return bytes.length >= 4 && bytes[2] == 0 && bytes[3] == 0 ? Charset.forName("UTF-32LE") : UTF_16LE;
        }
        return first == 0 || (first == 0xfe && second == 0xff) ? UTF_16BE : UTF_8;
    }

    public Path path() {
        return path;
    }

    CharStream text() {
        return text;
    }

    boolean isGuessed(int from, int to) {
        return !guessed.get(from, to + 1).isEmpty();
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
