package io.jbinder.android.internal.ui;

import static io.jbinder.android.internal.SharedBytes.MOST_BYTES;

import io.jbinder.BadParcelableException;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.android.internal.NativeObject;
import io.jbinder.android.internal.NativeParcel;
import io.jbinder.android.internal.Reflection;
import io.jbinder.android.internal.SharedBytes;
import io.jbinder.transport.InlineLimit;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The natives of {@code Bitmap} and {@code ColorSpace} that make, send and read a bitmap. Nothing draws or decodes. */
final class BitmapNatives {
    /** Skia's color types by the numbers in {@code Bitmap.Config}. */
    private static final Map<Integer, Integer> COLOR_TYPES =
            Map.of(1, Pixels.ALPHA_8, 3, Pixels.RGB_565, 5, Pixels.RGBA_8888);

    private static final int INLINE = 0;
    private static final int SHARED = 1;
    /** Android 11 tells this from memory that is read-only. */
    private static final int SHARED_WRITABLE = 2;

    static final class ColorSpace extends NativeObject {
        /** The version of the form, seven numbers of the transfer function, and the matrix to XYZ by rows. */
        final ByteBuffer serialized =
                ByteBuffer.allocate(68).order(ByteOrder.LITTLE_ENDIAN).putInt(1);
    }

    private final Reflection reflection;
    private final int apiLevel;

    BitmapNatives(Reflection reflection, int apiLevel) {
        this.reflection = reflection;
        this.apiLevel = apiLevel;
    }

    static ColorSpace nativeCreate(float a, float b, float c, float d, float e, float f, float g, float[] toXyz) {
        ColorSpace space = new ColorSpace();
        for (float number : new float[] {g, a, b, c, d, e, f}) space.serialized.putFloat(number);
        for (int i = 0; i < 9; i++) space.serialized.putFloat(toXyz[i % 3 * 3 + i / 3]);
        return space;
    }

    Object nativeCreate(
            int @Nullable [] colors,
            int offset,
            int stride,
            int width,
            int height,
            int config,
            boolean mutable,
            @Nullable ColorSpace space) {
        Pixels pixels = blank(width, height, config);
        pixels.mutable = mutable;
        if (space != null && pixels.colorType != Pixels.ALPHA_8) pixels.colorSpace = space.serialized.array();
        if (colors != null) nativeSetPixels(pixels, colors, offset, stride, 0, 0, width, height);
        return bitmap(pixels, -1);
    }

    /** What Android does before it sends an icon. Ours stays on the heap until it is sent. */
    Object nativeCopyAshmem(Pixels source) {
        Pixels copy = new Pixels(source.colorType, source.width, source.height, source.rowBytes, source.bytes.clone());
        copy.alphaType = source.alphaType;
        copy.colorSpace = source.colorSpace;
        return bitmap(copy, -1);
    }

    Object nativeCopy(Pixels source, int config, boolean mutable) {
        Pixels copy = blank(source.width, source.height, config);
        nativeSetHasAlpha(copy, nativeHasAlpha(source), source.alphaType != Pixels.STRAIGHT);
        copy.mutable = mutable;
        copy.colorSpace = source.colorSpace;
        for (int y = 0; y < source.height; y++) {
            for (int x = 0; x < source.width; x++) copy.set(x, y, source.get(x, y));
        }
        return bitmap(copy, -1);
    }

    static int nativeGetPixel(Pixels pixels, int x, int y) {
        return pixels.get(x, y);
    }

    static void nativeSetPixel(Pixels pixels, int x, int y, int color) {
        pixels.set(x, y, color);
    }

    static void nativeGetPixels(
            Pixels pixels, int[] colors, int offset, int stride, int x, int y, int width, int height) {
        for (int row = 0; row < height; row++) {
            for (int i = 0; i < width; i++) colors[offset + row * stride + i] = pixels.get(x + i, y + row);
        }
    }

    static void nativeSetPixels(
            Pixels pixels, int[] colors, int offset, int stride, int x, int y, int width, int height) {
        for (int row = 0; row < height; row++) {
            for (int i = 0; i < width; i++) pixels.set(x + i, y + row, colors[offset + row * stride + i]);
        }
    }

    static void nativeErase(Pixels pixels, int color) {
        int[] row = new int[pixels.width];
        Arrays.fill(row, color);
        nativeSetPixels(pixels, row, 0, 0, 0, 0, pixels.width, pixels.height);
    }

    static int nativeConfig(Pixels pixels) {
        return COLOR_TYPES.keySet().stream()
                .filter(config -> COLOR_TYPES.getOrDefault(config, 0) == pixels.colorType)
                .findAny()
                .orElse(0);
    }

    static int nativeRowBytes(Pixels pixels) {
        return pixels.rowBytes;
    }

    static int nativeGetAllocationByteCount(Pixels pixels) {
        return pixels.bytes.length;
    }

    static boolean nativeIsImmutable(Pixels pixels) {
        return !pixels.mutable;
    }

    static void nativeSetImmutable(Pixels pixels) {
        pixels.mutable = false;
    }

    static boolean nativeHasAlpha(Pixels pixels) {
        return pixels.alphaType != Pixels.OPAQUE;
    }

    static boolean nativeIsPremultiplied(Pixels pixels) {
        return pixels.alphaType == Pixels.PREMULTIPLIED;
    }

    static void nativeSetHasAlpha(Pixels pixels, boolean hasAlpha, boolean premultiplied) {
        if (!hasAlpha || pixels.colorType == Pixels.RGB_565) pixels.alphaType = Pixels.OPAQUE;
        else pixels.alphaType = premultiplied ? Pixels.PREMULTIPLIED : Pixels.STRAIGHT;
    }

    static void nativeSetPremultiplied(Pixels pixels, boolean premultiplied) {
        nativeSetHasAlpha(pixels, nativeHasAlpha(pixels), premultiplied);
    }

    boolean nativeWriteToParcel(Pixels pixels, int density, NativeParcel parcel) {
        requireKnownForm();
        Parcel out = parcel.writable();
        out.writeBoolean(pixels.mutable);
        out.writeInt(pixels.colorType);
        out.writeInt(pixels.alphaType);
        out.writeByteArray(pixels.colorSpace == null && apiLevel == 30 ? new byte[0] : pixels.colorSpace);
        for (int number : new int[] {pixels.width, pixels.height, pixels.rowBytes, density}) out.writeInt(number);
        writePixels(pixels, parcel);
        return true;
    }

    private void writePixels(Pixels pixels, NativeParcel parcel) {
        Parcel out = parcel.writable();
        int size = pixels.bytes.length;
        if (!parcel.allowsDescriptors() || InlineLimit.allows(size, out.dataSize(), out.format(), out.isForRpc())) {
            out.writeInt(INLINE);
            if (apiLevel > 30) out.writeInt(size);
            parcel.writeRaw(pixels.bytes);
            return;
        }
        // Android maps the pixels of a mutable bitmap for writing.
        try (ParcelFileDescriptor memory = SharedBytes.share("bitmap", pixels.bytes, pixels.mutable)) {
            out.writeInt(apiLevel == 30 && pixels.mutable ? SHARED_WRITABLE : SHARED);
            if (apiLevel > 30) {
                out.writeInt(size);
                out.writeTypedObject(memory, 0);
            } else {
                out.writeFileDescriptor(memory);
            }
        }
    }

    Object nativeCreateFromParcel(NativeParcel parcel) {
        requireKnownForm();
        return parcel.read("Bitmap", in -> {
            boolean mutable = in.readBoolean();
            int colorType = in.readInt();
            int alphaType = in.readInt();
            byte[] colorSpace = in.createByteArray();
            int width = in.readInt();
            int height = in.readInt();
            int rowBytes = in.readInt();
            int density = in.readInt();
            long used = (long) width * Math.max(1, Pixels.sizeOf(colorType));
            if (width < 1 || height < 1 || rowBytes < used || rowBytes > MOST_BYTES / height) {
                throw new BadParcelableException("it is " + width + " by " + height + " with rows of " + rowBytes
                        + " bytes, which is impossible or exceeds 100 MiB");
            }
            Pixels pixels = new Pixels(colorType, width, height, rowBytes, readPixels(parcel, rowBytes * height));
            pixels.mutable = mutable;
            pixels.alphaType = alphaType;
            pixels.colorSpace = colorSpace;
            return bitmap(pixels, density);
        });
    }

    private byte[] readPixels(NativeParcel parcel, int size) {
        Parcel in = parcel.parcel();
        boolean inline = in.readInt() == INLINE;
        int sent = apiLevel > 30 ? in.readInt() : size;
        if (sent < size) throw new BadParcelableException("it has " + sent + " of its " + size + " bytes");
        if (inline) return Arrays.copyOf(parcel.readRaw(sent), size);
        ParcelFileDescriptor file =
                apiLevel > 30 ? in.readTypedObject(ParcelFileDescriptor.CREATOR) : in.readFileDescriptor();
        if (file == null) throw new BadParcelableException("its shared memory is null");
        return SharedBytes.read(file, size);
    }

    private static Pixels blank(int width, int height, int config) {
        Integer type = COLOR_TYPES.get(config);
        if (type == null)
            throw new UnsupportedOperationException("jbinder makes only ARGB_8888, RGB_565 and ALPHA_8 bitmaps");
        long rowBytes = (long) width * Pixels.sizeOf(type);
        if (rowBytes > MOST_BYTES / height) {
            throw new IllegalArgumentException("A bitmap of " + width + " by " + height + " exceeds 100 MiB");
        }
        return new Pixels(type, width, height, (int) rowBytes, new byte[(int) rowBytes * height]);
    }

    private void requireKnownForm() {
        if (apiLevel < 36) return;
        throw new UnsupportedOperationException(
                "jbinder cannot send or receive a Bitmap on Android 16, whose builds differ in its parcel");
    }

    private Object bitmap(Pixels pixels, int density) {
        return reflection.get(
                "android/graphics/Bitmap.new(JIIIZ[BLandroid/graphics/NinePatch$InsetStruct;)V",
                NativeObject.pointerTo(pixels),
                pixels.width,
                pixels.height,
                density,
                pixels.alphaType != Pixels.STRAIGHT,
                null,
                null);
    }
}
