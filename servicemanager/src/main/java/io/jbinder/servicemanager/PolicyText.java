package io.jbinder.servicemanager;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** From the bytes of a policy file, however an editor saved them, to the words of its lines. */
final class PolicyText {
    static final int MAX_BYTES = 4 << 20;

    private PolicyText() {}

    static byte[] load(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw new PolicyException(file + ": a policy file may be at most " + (MAX_BYTES >> 20) + " MiB");
            }
            return bytes;
        } catch (NoSuchFileException e) {
            throw new PolicyException(file + ": no such policy file");
        } catch (AccessDeniedException e) {
            throw new PolicyException(file + ": no permission to read the policy file");
        } catch (IOException e) {
            throw new PolicyException(file + ": cannot read the policy file: " + e.getMessage());
        }
    }

    /**
     * Bytes that are not UTF-8 become U+FFFD. A legacy code page is then harmless in a comment, and an error in a
     * rule, where it cannot be guessed.
     */
    static String decode(byte[] bytes) {
        return new String(bytes, charsetOf(bytes));
    }

    /** A file starts with a byte-order mark or an ASCII character, so its first bytes give a wide encoding away. */
    private static Charset charsetOf(byte[] b) {
        if (b.length < 4) {
            return StandardCharsets.UTF_8;
        }
        if (b[2] == 0 && b[3] == 0) {
            return StandardCharsets.UTF_32LE;
        }
        if (b[0] == 0 && b[1] == 0) {
            return StandardCharsets.UTF_32BE;
        }
        if (b[1] == 0 || (b[0] == (byte) 0xff && b[1] == (byte) 0xfe)) {
            return StandardCharsets.UTF_16LE;
        }
        if (b[0] == 0 || (b[0] == (byte) 0xfe && b[1] == (byte) 0xff)) {
            return StandardCharsets.UTF_16BE;
        }
        return StandardCharsets.UTF_8;
    }

    /** The words before any {@code #}. A comma separates words too, and {@code user:a,b} is {@code user:a user:b}. */
    static List<String> words(String line) {
        int comment = line.indexOf('#');
        int end = comment < 0 ? line.length() : comment;
        List<String> words = new ArrayList<>();
        int start = 0;
        String prefix = "";
        boolean afterComma = false;
        for (int i = 0; i <= end; i++) {
            if (i == end || isSeparator(line.charAt(i))) {
                if (i > start) {
                    String word = line.substring(start, i);
                    int colon = word.indexOf(':');
                    // Longer than "group:" is an error anyway, and must not be copied once for each comma.
                    if (colon >= 0 || !afterComma) {
                        // The double colon of a HIDL name ends no prefix.
                        int length = word.startsWith("::", colon) ? 0 : colon + 1;
                        prefix = word.substring(0, Math.min(length, "group:".length()));
                    }
                    words.add(colon >= 0 ? word : prefix + word);
                    afterComma = false;
                }
                afterComma |= i < end && line.charAt(i) == ',';
                start = i + 1;
            }
        }
        return words;
    }

    private static boolean isSeparator(char c) {
        // Byte-order marks also turn up inside files that were joined; 0x1a is the end mark of DOS editors.
        return c == ',' || Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0xfeff || c == 0x1a;
    }
}
