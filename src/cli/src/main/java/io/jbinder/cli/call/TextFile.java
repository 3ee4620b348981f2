package io.jbinder.cli.call;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.Charsets;
import org.apache.commons.io.input.BOMInputStream;

/** Reads a file that a user has written: an argument, or a mock's replies. */
final class TextFile {
    private static final int LIMIT_MIB = 16;

    private TextFile() {}

    /** {@code -} is standard input. The text comes without a byte-order mark, and without the line break that ends the file. */
    static String read(String file, InputStream standardInput) throws IOException {
        String name = file.equals("-") ? "Standard input" : file;
        byte[] bytes;
        if (file.equals("-")) {
            bytes = standardInput.readNBytes((LIMIT_MIB << 20) + 1);
        } else {
            if (Files.isDirectory(Path.of(file))) throw bad("'" + file + "' is a folder, not a file.");
            try (InputStream in = Files.newInputStream(Path.of(file))) {
                bytes = in.readNBytes((LIMIT_MIB << 20) + 1);
            }
        }
        if (bytes.length > LIMIT_MIB << 20)
            throw bad(name + " has more than " + LIMIT_MIB + " MiB, which is the limit.");
        String text = decode(name, bytes);
        // No word can hold one, and it is what UTF-16 without a byte-order mark would leave.
        if (text.indexOf(0) >= 0) throw bad(name + " has a NUL character. Save it as UTF-8.");
        return text.substring(0, text.length() - (text.endsWith("\r\n") ? 2 : text.endsWith("\n") ? 1 : 0));
    }

    /** Strictly, since a replaced character would go to the service unnoticed. */
    private static String decode(String name, byte[] bytes) throws IOException {
        try (BOMInputStream in = BOMInputStream.builder()
                .setByteArray(bytes)
                .setByteOrderMarks(ByteOrderMark.UTF_8, ByteOrderMark.UTF_16LE, ByteOrderMark.UTF_16BE)
                .get()) {
            Charset charset = Charsets.toCharset(in.getBOMCharsetName(), UTF_8);
            ByteBuffer data = ByteBuffer.wrap(in.readAllBytes());
            try {
                return charset.newDecoder().decode(data).toString();
            } catch (CharacterCodingException e) {
                throw bad(name + " is not " + charset + " at byte " + (bytes.length - data.remaining())
                        + ". Save it as UTF-8.");
            }
        }
    }

    private static Failure bad(String message) {
        return new Failure(Exit.INPUT, Text.line(message));
    }
}
