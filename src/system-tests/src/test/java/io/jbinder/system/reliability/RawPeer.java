package io.jbinder.system.reliability;

import io.jbinder.driver.CommandStream;
import io.jbinder.driver.Device;
import io.jbinder.driver.DriverException;
import io.jbinder.driver.Return;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Native;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Sends the context manager bytes and object tables that {@code Parcel} would never write. */
final class RawPeer implements AutoCloseable {
    static final int BINDER = 0x73622a85;
    static final int WEAK_BINDER = 0x77622a85;
    static final int HANDLE = 0x73682a85;
    static final int FD = 0x66642a85;
    static final int POINTER = 0x70742a85;

    private final Device device;
    private final CommandStream commands;

    RawPeer(Path path) throws DriverException {
        device = Device.map(Libc.open(path.toString(), Libc.O_RDWR, 0), 1 << 16);
        commands = new CommandStream(device);
    }

    /** A request in Android 14's format. */
    static final class Request {
        private final ByteBuffer bytes = ByteBuffer.allocate(1 << 20).order(ByteOrder.nativeOrder());
        private final List<Integer> listed = new ArrayList<>();

        Request ints(int... values) {
            for (int value : values) bytes.putInt(value);
            return this;
        }

        Request token(int marker, String descriptor) {
            ints(0, -1, marker, descriptor.length());
            for (char unit : descriptor.toCharArray()) bytes.putChar(unit);
            bytes.position((bytes.position() + 5) & ~3);
            return this;
        }

        Request unlisted(int type, int number) {
            return ints(type, 0, number, 0, 0, 0);
        }

        Request object(int type, int number) {
            listed.add(bytes.position());
            return unlisted(type, number);
        }

        /** Fills the request with zeros up to that size. */
        Request sized(int size) {
            bytes.position(size);
            return this;
        }
    }

    /** Returns "ok", "exception N", "status N", or the driver's verdict. */
    String send(int code, Request request) {
        return send(code, request, 0);
    }

    String send(int code, Request request, int flags) {
        try (Arena arena = Arena.ofConfined()) {
            int size = request.bytes.position();
            MemorySegment data = arena.allocate(size + 1L)
                    .copyFrom(MemorySegment.ofArray(request.bytes.array()).asSlice(0, size));
            request.listed.forEach(commands.out::listObject);
            commands.out.transaction(0, code, flags, data.address(), size);
            return outcome((flags & 1) != 0);
        }
    }

    private String outcome(boolean oneway) {
        while (true) {
            if (!commands.in.hasNext() && commands.writeRead(true) < 0) throw new AssertionError("The ioctl failed");
            Return command = commands.in.next();
            if (command == Return.FAILED_REPLY || command == Return.DEAD_REPLY) return command.name();
            if (command == Return.TRANSACTION_COMPLETE && oneway) return "sent";
            if (command != Return.REPLY) continue;
            int first = Native.getInt(commands.in.buffer());
            boolean isStatus = (commands.in.flags() & 0x08) != 0;
            commands.out.freeBuffer(commands.in.buffer());
            commands.writeRead(false);
            return isStatus ? "status " + first : first == 0 ? "ok" : "exception " + first;
        }
    }

    @Override
    public void close() {
        device.close();
    }
}
