package io.jbinder.cli.services;

import io.jbinder.BinderDevice;
import io.jbinder.IBinder;
import io.jbinder.RemoteException;
import io.jbinder.RpcSession;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.command.TargetOptions;
import io.jbinder.cli.output.Text;
import io.jbinder.cli.socket.SocketOptions;
import io.jbinder.cli.socket.SocketOptions.Descriptors;
import java.time.Duration;

/** Where a command's service is: on a device, which may be a phone, or at the root of a socket's server. */
public sealed interface Source extends AutoCloseable {
    /** {@code name} is the command's NAME, which is the address if there is a socket. */
    static Source open(
            TargetOptions device, SocketOptions socket, String name, Duration timeout, Descriptors descriptors) {
        if (socket.isGiven() && device.isGiven()) throw new Failure(Exit.USAGE, "Choose one of --device and --socket.");
        if (socket.isGiven() && device.isPhone()) throw new Failure(Exit.USAGE, "Choose one of --adb and --socket.");
        RpcSession session = socket.connect(device.format(), timeout, descriptors);
        return session == null ? new Device(device.connect()) : new Socket(session, name);
    }

    /** The caller sets the deadline. */
    IBinder require(String name);

    @Override
    void close();

    record Device(BinderDevice process) implements Source {
        @Override
        public IBinder require(String name) {
            return Services.require(process, name);
        }

        @Override
        public void close() {
            process.close();
        }
    }

    record Socket(RpcSession session, String address) implements Source {
        @Override
        public IBinder require(String name) {
            if (!name.equals(address)) {
                throw new Failure(
                        Exit.NOT_FOUND,
                        Text.line("No service '" + name + "': a socket has no names. Its root is @" + address + "."));
            }
            try {
                IBinder root = session.getRootObject();
                if (root != null) return root;
            } catch (RemoteException e) {
                throw Failure.of(e);
            }
            throw new Failure(Exit.NOT_FOUND, Text.line("The server at " + address + " gives us no root object."));
        }

        @Override
        public void close() {
            session.close();
        }
    }
}
