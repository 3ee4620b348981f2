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
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.Charsets;
import org.apache.commons.io.input.BOMInputStream;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** The arguments of a call: words on the command line, and files that each stand for a word. */
final class CallArguments {
    static final String FROM_FILE = "--arg-file";
    static final String LABEL = "ARG";
    private static final int LIMIT_MIB = 16;

    private CallArguments() {}

    /** In the order of the command line. */
    static List<String> of(ParseResult line, InputStream standardInput) throws IOException {
        List<String> files = line.matchedOptionValue(FROM_FILE, List.of());
        List<String> words = line.matchedPositionalValue(2, List.of());
        if (Collections.frequency(files, "-") > 1) {
            throw new Failure(Exit.USAGE, "Only one argument can come from standard input.");
        }
        var nextWord = words.iterator();
        var nextFile = files.iterator();
        List<String> all = new ArrayList<>();
        for (ArgSpec matched : line.matchedArgs()) {
            if (matched instanceof OptionSpec option) {
                if (option.longestName().equals(FROM_FILE)) all.add(text(nextFile.next(), standardInput));
            } else if (matched.paramLabel().equals(LABEL)) {
                all.add(nextWord.next());
            }
        }
        return all;
    }

    /** Without a byte-order mark, and without the line break that ends the file. */
    private static String text(String file, InputStream standardInput) throws IOException {
        String name = file.equals("-") ? "Standard input" : file;
        byte[] bytes;
        if (file.equals("-")) {
            bytes = standardInput.readNBytes((LIMIT_MIB << 20) + 1);
        } else {
            if (Files.isDirectory(Path.of(file))) throw bad("'" + file + "' is a folder, not a file with an argument.");
            try (InputStream in = Files.newInputStream(Path.of(file))) {
                bytes = in.readNBytes((LIMIT_MIB << 20) + 1);
            }
        }
        if (bytes.length > LIMIT_MIB << 20)
            throw bad(name + " has more than " + LIMIT_MIB + " MiB, the most for an argument.");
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
