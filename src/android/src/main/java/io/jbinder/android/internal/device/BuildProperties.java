package io.jbinder.android.internal.device;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.Charsets;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.BOMInputStream;

/** Reads a device's {@code build.prop}, or the saved output of {@code getprop} in its place. */
final class BuildProperties {
    private static final int LIMIT_MIB = 4;
    private static final List<String> KEYS = List.of("ro.build.version.sdk", "ro.system.build.version.sdk");

    private BuildProperties() {}

    static int apiLevel(Path file) throws IOException {
        List<String> lines = lines(file);
        for (String key : KEYS) {
            SortedSet<String> values = new TreeSet<>();
            for (String line : lines) {
                if (line.startsWith(key + "=") || line.startsWith(key + ":"))
                    values.add(line.substring(key.length() + 1));
            }
            if (values.isEmpty()) continue;
            if (values.size() == 1 && values.first().matches("[1-9][0-9]{0,3}"))
                return Integer.parseInt(values.first());
            String found = String.join("' and '", values);
            throw new IOException(file + ": " + key + " must be one API level, such as 34, but is '"
                    + found.substring(0, Math.min(found.length(), 60)) + "'");
        }
        throw new IOException(file + " has no line " + KEYS.getFirst()
                + "=LEVEL, so it is not Android's build.prop, or not saved as UTF-8");
    }

    /** Without blanks, quotes, getprop's brackets and comments. */
    private static List<String> lines(Path file) throws IOException {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes((LIMIT_MIB << 20) + 1);
        }
        if (bytes.length > LIMIT_MIB << 20) throw new IOException(file + " is larger than " + LIMIT_MIB + " MiB");
        try (BOMInputStream in = BOMInputStream.builder()
                .setByteArray(bytes)
                .setByteOrderMarks(ByteOrderMark.UTF_8, ByteOrderMark.UTF_16LE, ByteOrderMark.UTF_16BE)
                .get()) {
            return IOUtils.readLines(in, Charsets.toCharset(in.getBOMCharsetName(), UTF_8)).stream()
                    .map(line -> line.replaceAll("[\\h\\[\\]\"']+|#.*", ""))
                    .toList();
        }
    }
}
