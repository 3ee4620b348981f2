package io.jbinder.system.android.inside;

import static io.jbinder.system.android.inside.Carried.all;
import static io.jbinder.system.android.inside.Carried.parcel;
import static io.jbinder.system.android.inside.Carried.receive;
import static io.jbinder.system.android.inside.Carried.sendOn;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import android.graphics.Bitmap;
import android.graphics.Matrix;
import android.graphics.Rect;
import android.graphics.Region;
import android.graphics.RegionIterator;
import android.graphics.drawable.Icon;
import android.media.AudioFormat;
import android.net.InetAddresses;
import android.os.Build;
import android.os.Parcel;
import android.os.SharedMemory;
import android.system.ErrnoException;
import java.util.List;
import java.util.Random;

/** The values with native parts that system services use most. */
public final class Graphics {
    private static final int LEVEL = Build.VERSION.SDK_INT;
    private static final Object NO_GAINMAP = LEVEL >= 34 ? 0 : all();

    private Graphics() {}

    public static void regionsAreBanded() {
        Region frame = new Region(0, 0, 30, 30);
        frame.op(new Rect(10, 10, 20, 20), Region.Op.DIFFERENCE);
        assertThat(parcel(frame).marshall())
                .isEqualTo(parcel(16, all(0, 0, 30, 10), all(0, 10, 10, 20), all(20, 10, 30, 20), all(0, 20, 30, 30))
                        .marshall());
        frame.union(new Rect(10, 10, 20, 20));
        assertThat(frame).hasToString("SkRegion((0,0,30,30))");
        assertThatThrownBy(() -> receive(Region.CREATOR, 8, all(0, 5, 1, 6), all(0, 0, 1, 1)))
                .hasMessage("Cannot read a Region: rectangle 1 is empty or out of order");
    }

    public static void regionsAgreeWithAGrid() {
        Random random = new Random(1);
        Region region = new Region();
        boolean[] grid = new boolean[64];
        for (int step = 0; step < 300; step++) {
            Rect rect = new Rect(random.nextInt(6), random.nextInt(6), 2 + random.nextInt(7), 2 + random.nextInt(7));
            Region.Op op = List.of(Region.Op.values()).get(random.nextInt(6));
            region.op(rect, op);
            region = sendOn(region, Region.CREATOR);
            int area = 0;
            for (int i = 0; i < grid.length; i++) {
                boolean in = rect.contains(i % 8, i / 8);
                grid[i] = switch (op) {
                    case DIFFERENCE -> grid[i] && !in;
                    case INTERSECT -> grid[i] && in;
                    case UNION -> grid[i] || in;
                    case XOR -> grid[i] != in;
                    case REVERSE_DIFFERENCE -> in && !grid[i];
                    case REPLACE -> in;
                };
                assertThat(region.contains(i % 8, i / 8)).isEqualTo(grid[i]);
                if (grid[i]) area++;
            }
            for (RegionIterator parts = new RegionIterator(region); parts.next(rect); )
                area -= rect.width() * rect.height();
            assertThat(area).isZero();
        }
    }

    public static void matricesCombineAndInvert() {
        Matrix matrix = new Matrix();
        matrix.setScale(2, 4);
        matrix.postTranslate(1, 3);
        float[] point = {5, 6};
        matrix.mapPoints(point);
        assertThat(point).containsExactly(11, 27);
        Matrix inverse = new Matrix();
        assertThat(matrix.invert(inverse)).isTrue();
        inverse.preConcat(matrix);
        assertThat(inverse.isIdentity()).isTrue();
    }

    public static void bitmapsHaveSkiasForm() throws ErrnoException {
        Bitmap bitmap = Bitmap.createBitmap(new int[] {0xff102030, 0x80ff0000}, 2, 1, Bitmap.Config.ARGB_8888);
        bitmap.setDensity(320);
        if (LEVEL >= 36) {
            assertThatThrownBy(() -> parcel(bitmap)).hasMessageContaining("Android 16");
            return;
        }
        Parcel sent = parcel(bitmap);
        sent.setDataPosition(0);
        assertThat(words(sent, 5))
                .as("immutable, RGBA, premultiplied, 68 bytes of version 1")
                .containsExactly(0, 4, 2, 68, 1);
        assertThat(sent.readFloat()).as("the gamma of sRGB").isCloseTo(2.4f, within(1e-4f));
        words(sent, 7);
        assertThat(sent.readFloat()).as("the X of its green").isCloseTo(0.385f, within(1e-3f));
        words(sent, 7);
        assertThat(words(sent, 5)).containsExactly(2, 1, 8, 320, 0);
        if (LEVEL > 30) assertThat(sent.readInt()).isEqualTo(8);
        assertThat(words(sent, 2)).containsExactly(0xff302010, 0x80000080);

        Bitmap icon = sendOn(Icon.createWithBitmap(bitmap), Icon.CREATOR).getBitmap();
        assertThat(new int[] {icon.getPixel(0, 0), icon.getPixel(1, 0), icon.getDensity()})
                .containsExactly(0xff102030, 0x80ff0000, 320);

        try (SharedMemory memory = SharedMemory.create("bitmap", 4)) {
            memory.mapReadWrite().put(new byte[] {0x1f, 0, 0, (byte) 0xf8});
            Object shared = LEVEL > 30 ? all(1, 4, 1, 0, memory) : all(1, memory);
            Bitmap small = receive(Bitmap.CREATOR, 1, 2, 1, 0, 1, 2, 2, 160, shared, NO_GAINMAP);
            assertThat(small.getConfig()).isEqualTo(Bitmap.Config.RGB_565);
            assertThat(new int[] {small.getPixel(0, 0), small.getPixel(0, 1)}).containsExactly(0xff0000ff, 0xffff0000);
            assertThatThrownBy(() -> receive(Bitmap.CREATOR, 1, 2, 1, 0, 1, 3, 2, 160, shared))
                    .hasMessageMatching("Cannot read a Bitmap: .* 6 bytes.*");
        }
        assertThatThrownBy(() -> receive(Bitmap.CREATOR, 1, 4, 2, 0, 1 << 20, 1 << 20, 1 << 22, 160))
                .hasMessageContaining("exceeds 100 MiB");
    }

    public static void aLargeBitmapTakesSharedMemory() throws ErrnoException {
        Bitmap bitmap = Bitmap.createBitmap(384, 900, Bitmap.Config.ARGB_8888);
        bitmap.setPixel(383, 899, 0xff102030);
        Parcel sent = parcel(bitmap);
        sent.setDataPosition(4 * 25);
        int[] before = LEVEL > 30 ? new int[] {1, 384 * 900 * 4, 1, 0} : new int[] {2};
        assertThat(words(sent, before.length)).containsExactly(before);
        try (SharedMemory memory = SharedMemory.CREATOR.createFromParcel(sent)) {
            assertThat(memory.mapReadWrite().getInt(memory.getSize() - 4)).isEqualTo(0x102030ff);
        }
        assertThat(sendOn(bitmap, Bitmap.CREATOR).getPixel(383, 899)).isEqualTo(0xff102030);

        Parcel withoutFiles = Parcel.obtain();
        withoutFiles.pushAllowFds(false);
        bitmap.writeToParcel(withoutFiles, 0);
        assertThat(withoutFiles.dataSize()).isGreaterThan(bitmap.getByteCount());
    }

    public static void audioFormatsAndAddressesAreRead() {
        AudioFormat format = new AudioFormat.Builder()
                .setSampleRate(192_000)
                .setChannelMask(AudioFormat.CHANNEL_OUT_7POINT1_SURROUND)
                .build();
        assertThat(sendOn(format, AudioFormat.CREATOR).getChannelCount()).isEqualTo(8);
        assertThatThrownBy(() -> new AudioFormat.Builder().setSampleRate(3999)).hasMessageContaining("3999");
        assertThat(InetAddresses.parseNumericAddress("::1").isLoopbackAddress()).isTrue();
        assertThat(InetAddresses.isNumericAddress("localhost")).isFalse();
    }

    private static int[] words(Parcel in, int count) {
        int[] words = new int[count];
        for (int i = 0; i < count; i++) words[i] = in.readInt();
        return words;
    }
}
