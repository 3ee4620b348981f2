package io.jbinder.adb;

import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.WireFormat;
import io.jbinder.adb.protocol.Frame;
import io.jbinder.adb.protocol.Slot;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;

/** A device whose agent is the test, which reads and writes its frames one by one. */
final class ScriptedPhone implements AutoCloseable {
    static final int BINDER_BYTES = Slot.SIZE + 4;

    final AdbDevice device;
    final IBinder manager;
    final Queue<String> observed = new ConcurrentLinkedQueue<>();

    private final DataInputStream fromHost;
    private final OutputStream toHost;

    ScriptedPhone() throws IOException {
        ParcelFileDescriptor[] up = ParcelFileDescriptor.createPipe();
        ParcelFileDescriptor[] down = ParcelFileDescriptor.createPipe();
        fromHost = new DataInputStream(new ParcelFileDescriptor.AutoCloseInputStream(down[0]));
        toHost = new ParcelFileDescriptor.AutoCloseOutputStream(up[1]);
        device = connect(
                AdbDevice.builder()
                        .observer(call -> observed.add((call.isIncoming() ? "in " : "out ") + call.outcome())),
                new ParcelFileDescriptor.AutoCloseInputStream(up[0]),
                new BufferedOutputStream(new ParcelFileDescriptor.AutoCloseOutputStream(down[1])));
        manager = device.getContextObject();
    }

    static AdbDevice connect(AdbDevice.Builder options, InputStream in, OutputStream out) {
        record Streams(InputStream in, OutputStream out) implements AgentConnection {
            @Override
            public void hangUp() {}

            @Override
            public void close() {}

            @Override
            public String lastWords() {
                return "";
            }
        }
        return new AdbDevice(
                options.format(WireFormat.DEFAULT),
                new Adb(Path.of("unused"), "scripted", Duration.ZERO),
                new Streams(in, out));
    }

    static <T> Future<T> inBackground(Callable<T> task) {
        FutureTask<T> future = new FutureTask<>(task);
        Thread.ofPlatform().daemon().start(future);
        return future;
    }

    Frame read() throws IOException {
        return Frame.read(fromHost);
    }

    void write(Frame frame) throws IOException {
        frame.write(toHost);
    }

    static Frame replyTo(Frame call) {
        Frame reply = new Frame(Frame.REPLY, 0, Frame.OK);
        reply.id = call.id;
        return reply;
    }

    /** Appends an object, and the stability word of a binder. */
    static Frame with(Frame frame, int type, int id) {
        Slot slot = new Slot(frame.data.length, null);
        slot.type = type;
        slot.id = id;
        frame.slots.add(slot);
        frame.data = ByteBuffer.allocate(slot.offset + BINDER_BYTES)
                .order(ByteOrder.nativeOrder())
                .put(frame.data)
                .putInt(slot.offset + Slot.SIZE, 12)
                .array();
        return frame;
    }

    /** Calls the manager in the background, with a binder or null, and reads a binder if the reply has one. */
    Future<IBinder> call(IBinder argument) {
        return inBackground(() -> {
            try (Parcel data = Parcel.obtain(manager);
                    Parcel reply = Parcel.obtain()) {
                data.writeStrongBinder(argument);
                manager.transact(1, data, reply, 0);
                return reply.dataSize() == 0 ? null : reply.readStrongBinder();
            }
        });
    }

    /** A proxy for the phone's object of that number. */
    IBinder fetch(int id) throws Exception {
        Future<IBinder> result = call(null);
        write(with(replyTo(read()), Slot.SENDERS_BINDER, id));
        return result.get();
    }

    /** The number by which the phone knows a local object. */
    int export(IBinder binder) throws Exception {
        Future<IBinder> result = call(binder);
        Frame call = read();
        write(replyTo(call));
        result.get();
        return call.slots.getFirst().id;
    }

    void pullCable() throws IOException {
        toHost.close();
        fromHost.close();
    }

    @Override
    public void close() throws IOException {
        device.close();
        pullCable();
    }
}
