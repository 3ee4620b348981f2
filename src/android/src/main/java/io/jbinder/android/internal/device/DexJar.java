package io.jbinder.android.internal.device;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.zip.Adler32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jf.dexlib2.dexbacked.DexBackedDexFile;
import org.jf.dexlib2.iface.ClassDef;

/** Reads the AIDL interfaces in one of a device's jars. */
final class DexJar {
    /** For all the dex in one jar. Android's largest has a fifth of that. */
    private static final int LIMIT_MIB = 256;

    private static final int VERSION_AT = 4;
    private static final int CHECKSUM_AT = 8;
    private static final int CHECKED_FROM = 12;
    private static final int SIZE_AT = 32;
    private static final int HEADER_BYTES = 112;
    /** The last version that dexlib2 knows. The next only allows more characters in names. */
    private static final int LAST_KNOWN = 39;
    /** Holds several dex files one after another, whose offsets all count from the start of the first. */
    private static final int CONTAINER = 41;

    private DexJar() {}

    /** By the name of the interface, with dots throughout. */
    static Map<String, Stub> read(Path path) throws IOException {
        return read(path, DexStubs::find);
    }

    /** Empty if the jar has no proxy for that interface. */
    static Map<String, ProxyMethod> readProxy(Path path, String name) throws IOException {
        String wanted = "L" + name + ".Stub.Proxy;";
        return read(path, classes -> {
            for (ClassDef type : classes.values()) {
                if (type.getType().replace('/', '.').replace('$', '.').equals(wanted)) return ProxyMethod.allOf(type);
            }
            return Map.of();
        });
    }

    /** The reader gets the classes by their descriptors. */
    private static <T> T read(Path path, Function<Map<String, ClassDef>, T> reader) throws IOException {
        try (ZipFile jar = Archive.open(path)) {
            Map<String, ClassDef> classes = new HashMap<>();
            long total = 0;
            for (ZipEntry entry : Collections.list(jar.entries())) {
                String name = entry.getName();
                if (name.startsWith("/") || List.of(name.split("[/\\\\]", -1)).contains("..")) {
                    throw new IOException(path + " has an entry that leads outside it: " + name);
                }
                if (!name.matches("classes[0-9]*\\.dex")) continue;
                byte[] bytes = Archive.read(jar, entry, LIMIT_MIB);
                total += bytes.length;
                if (total > LIMIT_MIB << 20)
                    throw new IOException(path + " has more than " + LIMIT_MIB + " MiB of dex");
                try {
                    addClasses(bytes, classes);
                } catch (RuntimeException e) {
                    throw damaged(path + ": " + name, e);
                }
            }
            try {
                return reader.apply(classes);
            } catch (RuntimeException e) {
                throw damaged(path + ": its dex", e);
            }
        }
    }

    private static IOException damaged(String what, RuntimeException cause) {
        String why = cause.getClass() == IllegalArgumentException.class ? cause.getMessage() : cause.toString();
        return new IOException(what + " cannot be read: " + why, cause);
    }

    private static void addClasses(byte[] bytes, Map<String, ClassDef> classes) {
        ByteBuffer words = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        int start = 0;
        do {
            int version = versionAt(bytes, start);
            int size = words.getInt(start + SIZE_AT);
            if (size < HEADER_BYTES || size > bytes.length - start) {
                throw new IllegalArgumentException("it claims " + size + " bytes and has " + (bytes.length - start));
            }
            if (version < CONTAINER) checkSum(words, size);
            // dexlib2 takes the header from the front, and is done with it once it is constructed.
            System.arraycopy(bytes, start, bytes, 0, HEADER_BYTES);
            if (version > LAST_KNOWN) words.put(VERSION_AT, ("0" + LAST_KNOWN).getBytes(ISO_8859_1));
            for (ClassDef type : new DexBackedDexFile(null, bytes).getClasses())
                classes.putIfAbsent(type.getType(), type);
            start = version < CONTAINER ? bytes.length : start + size;
        } while (start < bytes.length);
    }

    private static int versionAt(byte[] bytes, int start) {
        String magic = bytes.length - start < HEADER_BYTES ? "" : new String(bytes, start, CHECKSUM_AT, ISO_8859_1);
        if (!magic.matches("dex\n[0-9]{3}\0")) throw new IllegalArgumentException("it has no dex header");
        int version = Integer.parseInt(magic.substring(VERSION_AT, CHECKSUM_AT - 1));
        if (version > CONTAINER) {
            throw new IllegalArgumentException(
                    "it is of dex version " + version + ", and jbinder reads up to " + CONTAINER);
        }
        return version;
    }

    private static void checkSum(ByteBuffer dex, int size) {
        Adler32 sum = new Adler32();
        sum.update(dex.slice(CHECKED_FROM, size - CHECKED_FROM));
        if ((int) sum.getValue() != dex.getInt(CHECKSUM_AT))
            throw new IllegalArgumentException("its checksum is wrong");
    }
}
