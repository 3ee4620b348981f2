package io.jbinder.android.internal.ui;

import io.jbinder.android.internal.NativeObject;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** What stands behind an {@code android.graphics.Bitmap}. The types are Skia's numbers, as on the wire. */
final class Pixels extends NativeObject {
    static final int ALPHA_8 = 1;
    static final int RGB_565 = 2;
    static final int RGBA_8888 = 4;

    static final int OPAQUE = 1;
    static final int PREMULTIPLIED = 2;
    static final int STRAIGHT = 3;

    final int colorType;
    final int width;
    final int height;
    final int rowBytes;
    final byte[] bytes;
    int alphaType;
    boolean mutable;
    /** As Skia serializes it. */
    byte @Nullable [] colorSpace;

    Pixels(int colorType, int width, int height, int rowBytes, byte[] bytes) {
        this.colorType = colorType;
        this.width = width;
        this.height = height;
        this.rowBytes = rowBytes;
        this.bytes = bytes;
        alphaType = colorType == RGB_565 ? OPAQUE : PREMULTIPLIED;
    }

    /** Zero for a type whose pixels can only be passed on. */
    static int sizeOf(int colorType) {
        return colorType == ALPHA_8 || colorType == RGB_565 || colorType == RGBA_8888 ? colorType : 0;
    }

    /** As ARGB with straight alpha. */
    int get(int x, int y) {
        int at = offset(x, y);
        if (colorType == ALPHA_8) return bytes[at] << 24;
        if (colorType == RGB_565) {
            int packed = buffer().getChar(at);
            return argb(
                    255,
                    rescale(packed >> 11, 31, 255),
                    rescale(packed >> 5 & 63, 63, 255),
                    rescale(packed & 31, 31, 255));
        }
        int alpha = alphaType == OPAQUE ? 255 : bytes[at + 3] & 255;
        int full = alphaType == PREMULTIPLIED ? alpha : 255;
        return argb(
                alpha,
                rescale(bytes[at] & 255, full, 255),
                rescale(bytes[at + 1] & 255, full, 255),
                rescale(bytes[at + 2] & 255, full, 255));
    }

    void set(int x, int y, int color) {
        int at = offset(x, y);
        int red = color >> 16 & 255;
        int green = color >> 8 & 255;
        int blue = color & 255;
        if (colorType == RGB_565) {
            buffer().putChar(at, (char)
                    (rescale(red, 255, 31) << 11 | rescale(green, 255, 63) << 5 | rescale(blue, 255, 31)));
            return;
        }
        bytes[at + sizeOf(colorType) - 1] = (byte) (color >>> 24);
        if (colorType == ALPHA_8) return;
        int full = alphaType == PREMULTIPLIED ? color >>> 24 : 255;
        bytes[at] = (byte) rescale(red, 255, full);
        bytes[at + 1] = (byte) rescale(green, 255, full);
        bytes[at + 2] = (byte) rescale(blue, 255, full);
    }

    private int offset(int x, int y) {
        if (sizeOf(colorType) != 0) return y * rowBytes + x * sizeOf(colorType);
        throw new UnsupportedOperationException("jbinder can pass this bitmap on, but reads only the pixels of"
                + " ARGB_8888, RGB_565 and ALPHA_8, not of Skia's color type " + colorType);
    }

    private ByteBuffer buffer() {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static int rescale(int value, int oldFull, int newFull) {
        return oldFull == 0 ? 0 : Math.min(newFull, (value * newFull + oldFull / 2) / oldFull);
    }

    private static int argb(int alpha, int red, int green, int blue) {
        return alpha << 24 | red << 16 | green << 8 | blue;
    }
}
