package io.jbinder.servicemanager;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** From the bytes of a policy file, however an editor saved them, to the words of its lines. */
final class PolicyText {
    static final int MAX_BYTES = 4 << 20;

    private static final JsonFactory THROUGH_A_READER = JsonFactory.builder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .build();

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
     * Version 1 may be in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. So may JSON, which makes Jackson's
     * reader the one that fits. Bytes that are not UTF-8 become U+FFFD: harmless in a comment, and an error in a rule.
     */
    static List<String> lines(String source, byte[] bytes) {
        try (JsonParser parser = THROUGH_A_READER.createParser(bytes)) {
            return new BufferedReader((Reader) parser.getInputSource()).lines().toList();
        } catch (IOException | UncheckedIOException e) {
            throw new PolicyException(source + ":1: this is not a text file; save it as UTF-8");
        }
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
