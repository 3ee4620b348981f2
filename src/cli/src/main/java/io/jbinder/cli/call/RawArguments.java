package io.jbinder.cli.call;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.SharedMemory;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Text;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;

/** The argument types of Android's {@code service call}. Where that takes a bad number for 0, this refuses it. */
final class RawArguments {
    private static final List<String> TYPES = List.of("i32", "i64", "f", "d", "s16", "null", "fd", "nfd", "afd");
    private static final int LARGEST_SHARED_FILE = 64 << 20;

    private RawArguments() {}

    static void write(List<String> words, Parcel data) throws IOException {
        for (Iterator<String> next = words.iterator(); next.hasNext(); ) {
            String type = next.next();
            if (!TYPES.contains(type)) {
                throw usage("'" + type + "' is no argument type. Use one of " + String.join(", ", TYPES) + ".");
            }
            if (type.equals("null")) data.writeStrongBinder(null);
            else if (next.hasNext()) write(type, next.next(), data);
            else throw usage("'" + type + "' needs a value after it.");
        }
    }

    private static void write(String type, String value, Parcel data) throws IOException {
        switch (type) {
            case "i32" -> data.writeInt((int) integer(value, Integer.SIZE));
            case "i64" -> data.writeLong(integer(value, Long.SIZE));
            case "f" -> data.writeFloat((float) real(value, Float.MAX_VALUE));
            case "d" -> data.writeDouble(real(value, Double.MAX_VALUE));
            case "s16" -> data.writeString(value);
            default -> {
                try (ParcelFileDescriptor file = descriptor(type, value)) {
                    data.writeFileDescriptor(file);
                }
            }
        }
    }

    /** Decimal or 0x, signed or unsigned. A leading zero does not mean octal, as it does not on Android. */
    static long integer(String text, int bits) {
        if (text.matches("[-+]?(\\d{1,30}|0[xX]\\p{XDigit}{1,30})")) {
            String digits = text.replaceFirst("0[xX]", "");
            BigInteger value = new BigInteger(digits, digits.length() < text.length() ? 16 : 10);
            if (value.bitLength() <= (value.signum() < 0 ? bits - 1 : bits)) return value.longValue();
        }
        throw usage("'" + text + "' is not a whole number of " + bits + " bits.");
    }

    private static double real(String text, double largest) {
        try {
            double value = Double.parseDouble(text);
            // Float.MAX_VALUE as it is usually printed lies a little above the true one.
            if (Double.isNaN(value) || text.endsWith("Infinity") || Math.abs(value) / 1.00000002 <= largest)
                return value;
        } catch (NumberFormatException e) {
            throw usage("'" + text + "' is not a number.");
        }
        throw usage("'" + text + "' is too large for its type.");
    }

    private static ParcelFileDescriptor descriptor(String type, String value) throws IOException {
        if (type.equals("fd")) return open(value);
        if (type.equals("afd")) return sharedCopy(Path.of(value));
        try {
            return ParcelFileDescriptor.fromFd((int) integer(value, Integer.SIZE));
        } catch (IOException | IllegalArgumentException e) {
            throw usage("Descriptor " + value + " is not open in this process.");
        }
    }

    private static ParcelFileDescriptor open(String path) {
        try {
            return ParcelFileDescriptor.open(Path.of(path), ParcelFileDescriptor.MODE_READ_ONLY);
        } catch (FileNotFoundException | IllegalArgumentException e) {
            throw new Failure(Exit.INPUT, Text.line(Failure.messageOf(e)));
        }
    }

    private static ParcelFileDescriptor sharedCopy(Path file) throws IOException {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(LARGEST_SHARED_FILE + 1);
        }
        if (bytes.length == 0 || bytes.length > LARGEST_SHARED_FILE) {
            throw new Failure(
                    Exit.INPUT, Text.line("afd takes a file of 1 byte to 64 MiB, which " + file + " is not."));
        }
        try (SharedMemory memory = SharedMemory.create("jbinder", bytes.length);
                Arena arena = Arena.ofConfined()) {
            MemorySegment.copy(bytes, 0, memory.mapReadWrite(arena), JAVA_BYTE, 0, bytes.length);
            return memory.getFdDup();
        }
    }

    private static Failure usage(String message) {
        return new Failure(Exit.USAGE, Text.line(message));
    }
}
