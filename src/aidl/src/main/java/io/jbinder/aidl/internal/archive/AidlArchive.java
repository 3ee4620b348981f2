package io.jbinder.aidl.internal.archive;

import static io.jbinder.aidl.internal.syntax.Problems.quote;

import io.jbinder.aidl.internal.syntax.Limits;
import io.jbinder.aidl.internal.syntax.Problems;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** The {@code .aidl} files in an aar, a jar or a zip. */
public final class AidlArchive {
    private static final Pattern NAME = Pattern.compile("(?is).*\\.(aar|jar|zip)");
    private static final Pattern LEADS_OUTSIDE = Pattern.compile("^/|^[A-Za-z]:|(^|/)\\.\\.(/|$)");

    private AidlArchive() {}

    public static boolean isArchive(Path path) {
        return NAME.matcher(path.toString()).matches() && !Files.isDirectory(path);
    }

    /** Returns the contents by paths such as {@code lib.aar!/aidl/p/IFoo.aidl}, or null after reporting a fault. */
    public static @Nullable SortedMap<Path, byte[]> read(Path archive, Problems problems) {
        SortedMap<Path, byte[]> files = new TreeMap<>();
        long total = 0;
        try (ZipFile zip = Zip.open(archive)) {
            for (ZipEntry entry : Collections.list(zip.entries())) {
                if (entry.getName().endsWith(".aidl")) {
                    Path path = pathOf(archive, entry);
                    byte[] bytes = Zip.read(zip, entry);
                    files.put(path, bytes);
                    total += bytes.length;
                }
                if (total > Limits.ARCHIVE_BYTES) {
                    throw new Zip.Refusal(
                            "its AIDL files add up to more than the limit of " + (Limits.ARCHIVE_BYTES >> 20) + " MiB",
                            "unpack the ones that you need into a folder");
                }
            }
            return files;
        } catch (IOException e) {
            Zip.report(archive, e, problems);
            return null;
        }
    }

    private static Path pathOf(Path archive, ZipEntry entry) throws IOException {
        // Some tools on Windows write backslashes.
        String name = entry.getName().replace('\\', '/');
        String hint = "check where the archive came from";
        if (LEADS_OUTSIDE.matcher(name).find()) {
            throw new Zip.Refusal("the entry " + quote(entry.getName()) + " leads outside the archive", hint);
        }
        try {
            return Path.of(archive + "!", name);
        } catch (InvalidPathException e) {
            throw new Zip.Refusal("the entry " + quote(entry.getName()) + " has no valid file name", hint);
        }
    }
}
