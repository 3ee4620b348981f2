package io.jbinder.aidl.maven;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.aidl.AidlCompiler;
import io.jbinder.aidl.AidlException;
import io.jbinder.build.FileTrees;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;

/**
 * One incremental run of the compiler. Its record holds a digest of the input, a digest of the output, and the names
 * of the output files. Only those are ever deleted, so the output folder can be shared.
 */
final class Build {
    private static final int HEADER_LINES = 2;

    private final Path sources;
    private final Path output;
    private final Path record;
    private final String inputDigest;
    private final List<String> recorded;

    /** The compiler reads {@code watched} besides the sources. */
    Build(Path sources, List<Path> watched, Path output, String settings, Path record) throws IOException {
        this.sources = sources;
        this.output = output.toAbsolutePath().normalize();
        this.record = record;
        List<Path> inputs = new ArrayList<>(watched);
        inputs.add(sources);
        inputs.add(sources.resolve(".hash"));
        inputDigest = settings.replace('\n', ' ') + " " + this.output + " " + digest(inputs, ".aidl");
        recorded = Files.exists(record)
                ? new String(Files.readAllBytes(record), UTF_8).lines().toList()
                : List.of();
    }

    boolean isUpToDate() throws IOException {
        return recorded.size() >= HEADER_LINES
                && recorded.get(0).equals(inputDigest)
                && recorded.get(1).equals(digest(recordedFiles(), ""));
    }

    private List<Path> recordedFiles() {
        return recorded.stream()
                .skip(HEADER_LINES)
                .filter(name -> name.endsWith(".java") && name.indexOf('\0') < 0)
                .map(name -> output.resolve(name).normalize())
                .filter(file -> file.startsWith(output))
                .toList();
    }

    /** Returns the number of Java files. After an error, the output and the record are as before. */
    int run(AidlCompiler compiler) throws AidlException, IOException {
        List<Path> files = Files.exists(sources) ? compiler.compile(List.of(sources), output) : List.of();
        Set<Path> current = new HashSet<>(files);
        for (Path old : recordedFiles()) {
            if (!current.contains(old)) {
                delete(old);
            }
        }
        List<String> lines = new ArrayList<>(List.of(inputDigest, digest(files, "")));
        files.forEach(file -> lines.add(output.relativize(file).toString()));
        Files.createDirectories(record.toAbsolutePath().getParent());
        Files.write(record, lines);
        return files.size();
    }

    private void delete(Path file) throws IOException {
        try {
            for (Path path = file; path != null && !path.equals(output); path = path.getParent()) {
                Files.deleteIfExists(path);
            }
        } catch (DirectoryNotEmptyException expected) {
            // The folders that are still in use stay.
        }
    }

    /** Covers names and contents, not time stamps, which a checkout or a quick edit can leave misleading. */
    static String digest(List<Path> paths, String suffix) throws IOException {
        MessageDigest digest;
        try {
            digest = MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has SHA-256", e);
        }
        for (Path path : paths) {
            digest.update((path + " " + Files.exists(path) + "\n").getBytes(UTF_8));
            for (Path file : FileTrees.filesIn(path, suffix)) {
                digest.update((file + " " + Files.size(file) + "\n").getBytes(UTF_8));
                try (InputStream in = new DigestInputStream(Files.newInputStream(file), digest)) {
                    in.transferTo(OutputStream.nullOutputStream());
                }
            }
        }
        return HexFormat.of().formatHex(digest.digest());
    }
}
