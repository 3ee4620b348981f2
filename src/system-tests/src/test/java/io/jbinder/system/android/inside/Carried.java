package io.jbinder.system.android.inside;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import android.hardware.HardwareBuffer;
import android.os.BadParcelableException;
import android.os.Binder;
import android.os.Build;
import android.os.IBinder;
import android.os.Parcel;
import android.os.Parcelable;
import android.view.InputChannel;
import android.view.KeyCharacterMap;
import android.view.Surface;
import android.view.SurfaceControl;
import dalvik.system.CloseGuard;
import java.io.FileDescriptor;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Objects that only a device can make. Their parcels are spelled out here as libgui, libui and libinput write them. */
public final class Carried {
    private static final int LEVEL = Build.VERSION.SDK_INT;
    private static final IBinder TOKEN = new Binder();

    private record Utf8(String text) {}

    private Carried() {}

    static SurfaceControl surfaceControl() {
        Object tail = LEVEL == 30 ? all(null, 0) : all(77, LEVEL >= 34 ? "layer" : all(), 0, 640, 480, 1);
        return receive(SurfaceControl.CREATOR, new Utf8("layer"), 640, 480, 1, new Binder(), TOKEN, tail);
    }

    static Surface surface() {
        return receive(Surface.CREATOR, "name", 0, 0x62717565, TOKEN, LEVEL > 30 ? all((Object) null) : all());
    }

    static InputChannel inputChannel() {
        return receive(InputChannel.CREATOR, 1, TOKEN, "channel", FileDescriptor.err);
    }

    static KeyCharacterMap keyCharacterMap() {
        Object keys = all(1, 29, (int) 'A', 0, all(1, 0, (int) 'a', 0, 0), 0);
        if (LEVEL == 30) return receive(KeyCharacterMap.CREATOR, -1, 4, keys);
        int[] file = new int[3];
        ByteBuffer.wrap(Arrays.copyOf("/key.kcm".getBytes(UTF_8), 12))
                .order(ByteOrder.LITTLE_ENDIAN)
                .asIntBuffer()
                .get(file);
        Object remapped = LEVEL >= 34 ? all(1, 29, 30) : all();
        return receive(KeyCharacterMap.CREATOR, -1, 1, file[0], file[1], file[2], 4, 0, keys, remapped, 1, 30, 29, 0);
    }

    static HardwareBuffer hardwareBuffer() {
        Object header = all(0x47423031, 640, 480, 704, HardwareBuffer.RGBA_8888, 1, 0x100, 5, 6, 0, 1, 1, 1);
        return receive(HardwareBuffer.CREATOR, 56, 1, header, 99, FileDescriptor.err);
    }

    public static void areReadAndSentOn() {
        CloseGuard.setEnabled(false);
        SurfaceControl control = surfaceControl();
        if (LEVEL > 30)
            assertThat(new SurfaceControl(control, "copy").getLayerId()).isEqualTo(77);
        assertThat(control.getWidth()).isEqualTo(640);
        assertThat(sendOn(control, SurfaceControl.CREATOR).isSameSurface(control))
                .isTrue();
        control.release();

        assertThat(sendOn(surface(), Surface.CREATOR).isValid()).isTrue();
        assertThat(sendOn(new Surface(), Surface.CREATOR).isValid()).isFalse();
        sendOn(keyCharacterMap(), KeyCharacterMap.CREATOR);

        try (HardwareBuffer buffer = sendOn(hardwareBuffer(), HardwareBuffer.CREATOR)) {
            assertThat(new long[] {buffer.getWidth(), buffer.getHeight(), buffer.getFormat(), buffer.getUsage()})
                    .containsExactly(640, 480, HardwareBuffer.RGBA_8888, 0x1_0000_0100L);
        }
        assertThatThrownBy(() -> receive(HardwareBuffer.CREATOR, 1 << 30, 0))
                .isInstanceOf(BadParcelableException.class)
                .hasMessageStartingWith("Cannot read a HardwareBuffer: it claims 268435456 words");
        if (LEVEL > 30) bothFormsOfInputChannelAreRead();
    }

    private static void bothFormsOfInputChannelAreRead() {
        Object[] fields = {"channel", 1, 0, FileDescriptor.err, TOKEN};
        InputChannel structured =
                receive(InputChannel.CREATOR, 1, 4 + parcel(fields).dataSize(), fields);
        for (InputChannel received : new InputChannel[] {inputChannel(), structured}) {
            InputChannel channel = sendOn(received, InputChannel.CREATOR);
            assertThat(channel.getName()).isEqualTo("channel");
            assertThat(channel.getToken()).isSameAs(TOKEN);
            channel.dispose();
            assertThat(sendOn(channel, InputChannel.CREATOR).getName()).isEqualTo("uninitialized");
        }
    }

    static <T extends Parcelable> T sendOn(T value, Parcelable.Creator<T> creator) {
        return receive(creator, value);
    }

    /** Reads an object that must use up exactly those values. */
    static <T> T receive(Parcelable.Creator<T> creator, Object... values) {
        Parcel parcel = parcel(values);
        try {
            parcel.setDataPosition(0);
            T value = creator.createFromParcel(parcel);
            assertThat(parcel.dataAvail()).isZero();
            return value;
        } finally {
            parcel.recycle();
        }
    }

    static Parcel parcel(Object... values) {
        Parcel parcel = Parcel.obtain();
        write(parcel, values);
        return parcel;
    }

    static Object all(Object... values) {
        return values;
    }

    private static void write(Parcel out, Object value) {
        switch (value) {
            case null -> out.writeStrongBinder(null);
            case Object[] values -> Arrays.stream(values).forEach(each -> write(out, each));
            case Integer number -> out.writeInt(number);
            case String text -> out.writeString(text);
            case Utf8(String text) -> out.writeString8(text);
            case FileDescriptor descriptor -> out.writeFileDescriptor(descriptor);
            case Parcelable parcelable -> parcelable.writeToParcel(out, 0);
            default -> out.writeStrongBinder((IBinder) value);
        }
    }
}
