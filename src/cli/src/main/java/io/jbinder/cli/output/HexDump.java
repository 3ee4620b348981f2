package io.jbinder.cli.output;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.BitSet;
import java.util.HexFormat;

/** Parcel data as Android's {@code service call} shows it: offset, four 32-bit words, and the bytes as text. */
public final class HexDump {
    private static final int ROW = 16;

    private HexDump() {}

    /** The bytes in {@code hidden} belong to objects, and show as dashes. */
    public static String of(byte[] data, BitSet hidden) {
        HexFormat hex = HexFormat.of();
        ByteBuffer words = ByteBuffer.wrap(data).order(ByteOrder.nativeOrder());
        StringBuilder out = new StringBuilder();
        for (int row = 0; row < data.length; row += ROW) {
            int end = Math.min(row + ROW, data.length);
            out.append("0x").append(hex.toHexDigits(row)).append(':');
            for (int at = row; at < row + ROW; at += 4) {
                String word;
                if (at + 4 > end) word = hex.formatHex(data, Math.min(at, end), end);
                else word = hidden.get(at) ? "--------" : hex.toHexDigits(words.getInt(at));
                out.append(' ').append(word).repeat(' ', 8 - word.length());
            }
            out.append(" '");
            for (int at = row; at < end; at++) out.append(data[at] >= 0x20 && data[at] < 0x7f ? (char) data[at] : '.');
            out.append("'\n");
        }
        return out.toString();
    }
}
