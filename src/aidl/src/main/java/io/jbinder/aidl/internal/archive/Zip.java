package io.jbinder.aidl.internal.archive;

import static io.jbinder.aidl.internal.syntax.Problems.quote;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.jbinder.aidl.internal.syntax.Limits;
import io.jbinder.aidl.internal.syntax.Problems;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** Reads an archive without trusting what it says about its entries. Nothing is ever unpacked to disk. */
final class Zip {
    /** A fault that has been put into words already. */
    static final class Refusal extends IOException {
        private static final long serialVersionUID = 1;

        private final String hint;

        Refusal(String message, String hint) {
            super(message);
            this.hint = hint;
        }
    }

    private Zip() {}

    static ZipFile open(Path file) throws IOException {
        if (!Files.readAttributes(file, BasicFileAttributes.class).isRegularFile()) {
            throw new FileSystemException(null, null, "it is not a regular file");
        }
        // Old tools name entries in a code page and do not say so. Names that are marked as UTF-8 are read as that.
        return new ZipFile(file.toFile(), ISO_8859_1);
    }

    static byte[] read(ZipFile zip, ZipEntry entry) throws IOException {
        byte[] bytes;
        try (InputStream in = zip.getInputStream(entry)) {
            bytes = in.readNBytes(Limits.FILE_BYTES + 1);
        }
        if (bytes.length > Limits.FILE_BYTES) {
            throw new Refusal(
                    "the entry " + quote(entry.getName()) + " is larger than the limit of " + (Limits.FILE_BYTES >> 20)
                            + " MiB",
                    "check where the archive came from");
        }
        CRC32 sum = new CRC32();
        sum.update(bytes);
        if (sum.getValue() != entry.getCrc()) {
            throw new ZipException("the entry " + quote(entry.getName()) + " has a wrong checksum");
        }
        return bytes;
    }

    static void report(Path file, IOException fault, Problems problems) {
        if (fault instanceof Refusal refusal) {
            problems.add(file, String.valueOf(refusal.getMessage()), refusal.hint);
        } else if (fault instanceof ZipException || fault instanceof EOFException) {
            String cause = fault.getMessage() == null ? "it is cut short" : fault.getMessage();
            problems.add(file, "it is damaged, or is no zip archive: " + cause, "download or build it again");
        } else {
            problems.unreadable(file, fault);
        }
    }
}
