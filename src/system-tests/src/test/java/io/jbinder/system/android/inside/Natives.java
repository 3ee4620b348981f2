package io.jbinder.system.android.inside;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import android.app.AppOpsManager;
import android.app.SyncNotedAppOp;
import android.graphics.Picture;
import android.os.Binder;
import android.os.Build;
import android.os.Bundle;
import android.os.Handler;
import android.os.HandlerThread;
import android.os.IBinder;
import android.os.Message;
import android.os.Messenger;
import android.os.Parcel;
import android.os.ParcelFileDescriptor;
import android.os.Process;
import android.os.RemoteException;
import android.os.SharedMemory;
import android.os.SystemProperties;
import android.system.ErrnoException;
import android.system.Os;
import android.system.OsConstants;
import android.util.LruCache;
import io.jbinder.android.AndroidFramework;
import java.io.FileNotFoundException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.awaitility.Awaitility;

/** The native methods that need no driver. */
public final class Natives {
    private static final AndroidFramework FRAMEWORK = AndroidFramework.of(Natives.class);

    private Natives() {}

    public static void bindersKeepTheirIdentity() {
        Binder android = new Binder("a.IB");
        io.jbinder.IBinder ours = FRAMEWORK.fromAndroid(android);
        assertThat(FRAMEWORK.fromAndroid(android)).isSameAs(ours);
        assertThat(FRAMEWORK.toAndroid(ours, IBinder.class)).isSameAs(android);

        io.jbinder.Binder original = new io.jbinder.Binder();
        IBinder proxy = FRAMEWORK.toAndroid(original, IBinder.class);
        assertThat(FRAMEWORK.fromAndroid(proxy)).isSameAs(original);
        Parcel parcel = Parcel.obtain();
        parcel.writeStrongBinder(proxy);
        parcel.writeStrongBinder(android);
        parcel.setDataPosition(0);
        assertThat(parcel.readStrongBinder()).isSameAs(proxy);
        assertThat(parcel.readStrongBinder()).isSameAs(android);
        parcel.recycle();
    }

    public static void convertedBindersCanBeCollected() {
        WeakReference<Object> android = new WeakReference<>(FRAMEWORK.fromAndroid(new Binder()));
        WeakReference<Object> ours =
                new WeakReference<>(FRAMEWORK.fromAndroid(FRAMEWORK.toAndroid(new io.jbinder.Binder(), IBinder.class)));
        Awaitility.await().atMost(Duration.ofSeconds(60)).until(() -> {
            System.gc();
            return android.refersTo(null) && ours.refersTo(null);
        });
    }

    public static void readsPastTheEndGiveZero() {
        Parcel parcel = Parcel.obtain();
        assertThat(parcel.readInt()).isZero();
        assertThat(parcel.readString()).isNull();
        assertThat(parcel.readStrongBinder()).isNull();
        parcel.recycle();
    }

    public static void descriptorsWork(Path folder) throws Exception {
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        Parcel parcel = Parcel.obtain();
        parcel.writeTypedObject(pipe[1], 0);
        pipe[1].close();
        parcel.setDataPosition(0);
        try (OutputStream out =
                new ParcelFileDescriptor.AutoCloseOutputStream(parcel.readTypedObject(ParcelFileDescriptor.CREATOR))) {
            out.write("through".getBytes(UTF_8));
        }
        parcel.recycle();
        // This ends only if every copy of the writing end was closed.
        try (InputStream in = new ParcelFileDescriptor.AutoCloseInputStream(pipe[0])) {
            byte[] buffer = new byte[16];
            assertThat(new String(buffer, 0, in.read(buffer), UTF_8)).isEqualTo("through");
            assertThat(in.read()).isEqualTo(-1);
        }

        Path file = Files.writeString(folder.resolve("five"), "12345");
        try (ParcelFileDescriptor open = ParcelFileDescriptor.open(file.toFile(), ParcelFileDescriptor.MODE_READ_ONLY);
                ParcelFileDescriptor copy = open.dup()) {
            assertThat(copy.getStatSize()).isEqualTo(5);
            assertThat(Os.fstat(copy.getFileDescriptor()).st_dev).isEqualTo(Files.getAttribute(file, "unix:dev"));
            assertThatThrownBy(() -> Os.write(copy.getFileDescriptor(), new byte[1], 0, 1))
                    .isInstanceOfSatisfying(
                            ErrnoException.class, e -> assertThat(e.errno).isEqualTo(OsConstants.EBADF));
            Bundle bundle = new Bundle();
            bundle.putParcelable("file", copy);
            bundle.setAllowFds(false);
            assertThatThrownBy(() -> Parcel.obtain().writeBundle(bundle)).hasMessageContaining("Not allowed");
        }
        assertThatThrownBy(() ->
                        ParcelFileDescriptor.open(folder.resolve("no").toFile(), ParcelFileDescriptor.MODE_READ_ONLY))
                .isInstanceOf(FileNotFoundException.class)
                .hasMessageContaining("ENOENT");
    }

    /** Sends shared memory that starts with 7, and a blob of 20,000 bytes that ends with 8. */
    public static void sendSharedMemory(io.jbinder.IBinder receiver) throws ErrnoException, RemoteException {
        try (SharedMemory memory = SharedMemory.create("test", 100)) {
            memory.mapReadWrite().put((byte) 7);
            assertThat(memory.setProtect(OsConstants.PROT_READ)).isTrue();
            assertThatThrownBy(memory::mapReadWrite).isInstanceOf(ErrnoException.class);
            byte[] blob = new byte[20_000];
            blob[blob.length - 1] = 8;
            Parcel data = Parcel.obtain();
            data.writeValue(memory);
            data.writeBlob(blob);
            data.pushAllowFds(false);
            data.writeBlob(blob);
            FRAMEWORK.toAndroid(receiver, IBinder.class).transact(1, data, null, 0);
            data.recycle();
        }
    }

    public static void aMessengerReachesItsLooper() throws Exception {
        HandlerThread thread = new HandlerThread("looper");
        thread.start();
        CompletableFuture<String> handled = new CompletableFuture<>();
        Handler handler = new Handler(
                thread.getLooper(),
                message -> handled.complete(
                        message.what + " on " + Thread.currentThread().getName()));
        new Messenger(handler).send(Message.obtain(null, 5));
        assertThat(handled.get(60, TimeUnit.SECONDS)).isEqualTo("5 on looper");
        thread.quitSafely();
        thread.join();
    }

    public static void theSystemLooksSane(int apiLevel) {
        assertThat(Build.VERSION.SDK_INT).isEqualTo(apiLevel);
        assertThat(Process.myPid()).isEqualTo(ProcessHandle.current().pid());
        SystemProperties.set("debug.test", "0x10");
        assertThat(SystemProperties.getInt("debug.test", 0)).isEqualTo(16);
        assertThat(SystemProperties.find("debug.test").get()).isEqualTo("0x10");
        assertThat(SystemProperties.getBoolean("debug.unset", true)).isTrue();
        LruCache<String, String> cache = new LruCache<>(1);
        cache.put("a", "1");
        cache.put("b", "2");
        assertThat(cache.snapshot()).containsOnlyKeys("b");
    }

    public static Object useGraphics() {
        return new Picture();
    }

    /** A reply that starts with the header of noted app-ops, and then holds 7. */
    public static byte[] replyWithAppOps() {
        AppOpsManager.startNotedAppOpsCollection(1);
        try {
            AppOpsManager.collectNotedOpSync(new SyncNotedAppOp(0, AppOpsManager.OP_CAMERA, "tag", "a.b"));
            Parcel reply = Parcel.obtain();
            reply.writeNoException();
            reply.writeInt(7);
            return reply.marshall();
        } finally {
            AppOpsManager.finishNotedAppOpsCollection();
        }
    }
}
