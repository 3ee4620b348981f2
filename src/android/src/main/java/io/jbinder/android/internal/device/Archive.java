package io.jbinder.android.internal.device;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** Reads jars that may be damaged. Each error names the file. */
public final class Archive {
    private Archive() {}

    public static ZipFile open(Path path) throws IOException {
        try {
            return new ZipFile(path.toFile());
        } catch (ZipException e) {
            throw new IOException(path + " is not a jar: " + e.getMessage(), e);
        }
    }

    /** Reads no more than the entry claims to hold, and that only if it is within the limit. */
    public static byte[] read(ZipFile jar, ZipEntry entry, int limitMiB) throws IOException {
        String what = jar.getName() + ": " + entry.getName();
        if (entry.getSize() < 0 || entry.getSize() > (long) limitMiB << 20) {
            throw new IOException(what + " has " + entry.getSize() + " bytes; the limit is " + limitMiB + " MiB");
        }
        byte[] bytes = new byte[(int) entry.getSize()];
        boolean whole;
        try (InputStream in = jar.getInputStream(entry)) {
            whole = in.readNBytes(bytes, 0, bytes.length) == bytes.length && in.read() < 0;
        } catch (IOException e) {
            throw new IOException(what + " is damaged: " + e.getMessage(), e);
        }
        if (!whole) throw new IOException(what + " is damaged: it does not have the size that the jar gives it");
        CRC32 sum = new CRC32();
        sum.update(bytes);
        if (sum.getValue() != entry.getCrc()) throw new IOException(what + " is damaged: its CRC is wrong");
        return bytes;
    }
}
