package io.jbinder.adb;

import io.jbinder.Binder;
import io.jbinder.DeadObjectException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RemoteException;
import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;

/**
 * Plays a phone that answers one call, which has a binder and a pipe, with arbitrary frames. The connection must end for
 * a reason that the host knows, and leave no object or stream behind.
 */
public final class AdbFrameFuzzer {
    private static final long PATIENCE_NANOS = 20_000_000_000L;

    private AdbFrameFuzzer() {}

    /** Nearly every input draws a warning. */
    public static void fuzzerInitialize() {
        System.setProperty("java.util.logging.config.file", "/dev/null");
    }

    public static void fuzzerTestOneInput(byte[] input) {
        AdbDevice.Stats left = run(input);
        if (!left.equals(new AdbDevice.Stats(0, 0, 0))) throw new AssertionError("Left over: " + left);
    }

    static AdbDevice.Stats run(byte[] input) {
        Semaphore called = new Semaphore(0);
        InputStream in = new FilterInputStream(new ByteArrayInputStream(widen(input))) {
            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                called.acquireUninterruptibly();
                called.release();
                return super.read(bytes, offset, length);
            }
        };
        OutputStream out = new OutputStream() {
            @Override
            public void write(int value) {}

            @Override
            public void flush() {
                called.release();
            }
        };
        try (AdbDevice device = ScriptedPhone.connect(AdbDevice.builder(), in, out)) {
            call(device.getContextObject());
            device.joinThreadPool();
            requireKnownEnd(device.getContextObject());
            long start = System.nanoTime();
            while (!device.stats().equals(new AdbDevice.Stats(0, 0, 0)) && System.nanoTime() - start < PATIENCE_NANOS) {
                LockSupport.parkNanos(50_000);
            }
            return device.stats();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Frames are mostly small words, so a byte stands for one. The byte 128 is followed by a whole word. */
    private static byte[] widen(byte[] input) {
        ByteBuffer narrow = ByteBuffer.wrap(input);
        ByteBuffer wide = ByteBuffer.allocate(input.length * Integer.BYTES);
        while (narrow.hasRemaining()) {
            int word = narrow.get();
            wide.putInt(word == Byte.MIN_VALUE && narrow.remaining() >= Integer.BYTES ? narrow.getInt() : word);
        }
        return wide.array();
    }

    private static void call(IBinder manager) throws IOException {
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        pipe[0].close();
        try (ParcelFileDescriptor sink = pipe[1];
                Parcel data = Parcel.obtain(manager);
                Parcel reply = Parcel.obtain()) {
            data.writeStrongBinder(new Binder() {
                @Override
                protected boolean onTransact(int code, Parcel request, Parcel answer, int flags) {
                    answer.appendFrom(request, 0, request.dataSize());
                    return true;
                }
            });
            data.writeFileDescriptor(sink);
            manager.transact(1, data, reply, 0);
        } catch (RemoteException refused) {
            // The phone may fail the call in any way.
        }
    }

    /** A fault in the reader would end the connection too, but under the name of its exception. */
    private static void requireKnownEnd(IBinder manager) {
        try (Parcel data = Parcel.obtain()) {
            manager.transact(1, data, null, 0);
            throw new AssertionError("A call went through after the end");
        } catch (RemoteException e) {
            if (!(e instanceof DeadObjectException) || e.getMessage().contains("java.")) throw new AssertionError(e);
        }
    }
}
