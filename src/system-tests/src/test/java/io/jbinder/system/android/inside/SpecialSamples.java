package io.jbinder.system.android.inside;

import static java.util.Map.entry;

import android.bluetooth.BluetoothDevice;
import android.content.AttributionSource;
import android.content.pm.ParceledListSlice;
import android.graphics.Bitmap;
import android.graphics.Matrix;
import android.graphics.Point;
import android.graphics.Region;
import android.graphics.drawable.Icon;
import android.hardware.HardwareBuffer;
import android.media.AudioFormat;
import android.net.IpPrefix;
import android.net.Uri;
import android.net.wifi.WifiConfiguration;
import android.os.Binder;
import android.os.Bundle;
import android.os.LocaleList;
import android.os.ParcelFileDescriptor;
import android.os.Parcelable;
import android.os.PersistableBundle;
import android.os.Process;
import android.os.SharedMemory;
import android.view.InputChannel;
import android.view.InputEvent;
import android.view.KeyCharacterMap;
import android.view.KeyEvent;
import android.view.MotionEvent;
import android.view.Surface;
import android.view.SurfaceControl;
import android.window.ScreenCapture.ScreenCaptureListener;
import com.android.internal.infra.AndroidFuture;
import java.io.File;
import java.io.FileDescriptor;
import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;

/** Samples of the types that are abstract, belong to the JDK, or are more than their fields. */
final class SpecialSamples {
    @SuppressWarnings("FutureReturnValueIgnored") // It is complete, and only sent.
    static final Map<Class<?>, Callable<?>> BY_TYPE = Map.ofEntries(
            entry(UUID.class, () -> new UUID(1, 1)),
            entry(Locale.class, () -> Locale.FRANCE),
            entry(Duration.class, () -> Duration.ofSeconds(1)),
            entry(Instant.class, () -> Instant.ofEpochSecond(1)),
            entry(InetAddress.class, InetAddress::getLoopbackAddress),
            entry(File.class, () -> new File("/dev/null")),
            entry(FileDescriptor.class, () -> FileDescriptor.err),
            entry(ParcelFileDescriptor.class, () -> ParcelFileDescriptor.dup(FileDescriptor.err)),
            entry(SharedMemory.class, () -> SharedMemory.create("1", 1)),
            entry(Parcelable.class, () -> new Point(1, 1)),
            entry(ParceledListSlice.class, () -> new ParceledListSlice<>(List.of(new Point(1, 1)))),
            entry(Bundle.class, () -> Bundle.forPair("1", "1")),
            entry(PersistableBundle.class, () -> PersistableBundle.forPair("1", "1")),
            entry(Uri.class, () -> Uri.parse("content://1/1")),
            entry(LocaleList.class, () -> new LocaleList(Locale.FRANCE)),
            entry(InputEvent.class, Input::gesture),
            entry(MotionEvent.class, Input::gesture),
            entry(KeyEvent.class, () -> new KeyEvent(KeyEvent.ACTION_UP, KeyEvent.KEYCODE_1)),
            entry(AttributionSource.class, () -> new AttributionSource(Process.myUid(), "1", "1")),
            entry(BluetoothDevice.class, () -> Carried.receive(BluetoothDevice.CREATOR, "00:00:00:00:00:01", 0)),
            entry(WifiConfiguration.class, WifiConfiguration::new),
            entry(IpPrefix.class, () -> new IpPrefix("::/96")),
            entry(
                    AudioFormat.class,
                    () -> new AudioFormat.Builder().setSampleRate(48_000).build()),
            entry(AndroidFuture.class, () -> AndroidFuture.completedFuture("1")),
            entry(SurfaceControl.class, Carried::surfaceControl),
            entry(Surface.class, Carried::surface),
            entry(InputChannel.class, Carried::inputChannel),
            entry(KeyCharacterMap.class, Carried::keyCharacterMap),
            entry(HardwareBuffer.class, Carried::hardwareBuffer),
            entry(ScreenCaptureListener.class, () -> Carried.receive(ScreenCaptureListener.CREATOR, 1, new Binder())),
            entry(Icon.class, () -> Icon.createWithBitmap(bitmap())),
            entry(Matrix.class, Matrix::new),
            entry(Region.class, () -> new Region(0, 0, 1, 1)),
            entry(Bitmap.class, SpecialSamples::bitmap));

    private SpecialSamples() {}

    private static Bitmap bitmap() {
        return Bitmap.createBitmap(1, 1, Bitmap.Config.ARGB_8888);
    }
}
