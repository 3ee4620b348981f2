package io.jbinder;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.transport.Payload;
import java.io.PrintWriter;
import java.util.Objects;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Both ends of the transactions that every binder understands. */
final class SpecialCalls {
    private static final String RESULT_RECEIVER = "com.android.internal.os.IResultReceiver";

    private SpecialCalls() {}

    static boolean answerForObject(Binder target, int code, Parcel reply) {
        switch (code) {
            case IBinder.PING_TRANSACTION -> reply.writeInt(0); // Clients up to Android 10 insist on it.
            case IBinder.EXTENSION_TRANSACTION -> reply.writeStrongBinder(target.getExtension());
            case IBinder.DEBUG_PID_TRANSACTION -> reply.writeInt(target.getDebugPid());
            default -> {
                return false;
            }
        }
        return true;
    }

    static boolean answerForInterface(Binder target, int code, Parcel data, Parcel reply) throws RemoteException {
        switch (code) {
            case IBinder.INTERFACE_TRANSACTION ->
                reply.writeString(Objects.requireNonNullElse(target.getInterfaceDescriptor(), ""));
            case IBinder.DUMP_TRANSACTION -> {
                try (ParcelFileDescriptor out = data.readFileDescriptor()) {
                    runDump(target, out, readArguments(data));
                }
                reply.writeNoException();
            }
            case IBinder.SHELL_COMMAND_TRANSACTION -> {
                answerShellCommand(target, data);
                reply.writeNoException();
            }
            case IBinder.SYSPROPS_TRANSACTION -> {} // A host has no system properties to read again.
            default -> {
                return false;
            }
        }
        return true;
    }

    static void runDump(Binder target, ParcelFileDescriptor out, String @Nullable [] args) {
        try (PrintWriter text =
                new PrintWriter(new ParcelFileDescriptor.AutoCloseOutputStream(out.share()), false, UTF_8)) {
            target.dump(out, text, args == null ? new String[0] : args);
        }
    }

    private static void answerShellCommand(Binder target, Parcel data) throws RemoteException {
        IBinder receiver = null;
        int result = -1;
        try (ParcelFileDescriptor in = data.readFileDescriptor();
                ParcelFileDescriptor out = data.readFileDescriptor();
                ParcelFileDescriptor err = data.readFileDescriptor()) {
            String[] args = readArguments(data);
            // The receiver comes last. From Android 8 a callback for opening files stands before it.
            receiver = data.readStrongBinder();
            if (data.dataAvail() > 0) receiver = data.readStrongBinder();
            result = target.onShellCommand(in, out, err, args);
        } finally {
            if (receiver != null) sendResult(receiver, result);
        }
    }

    private static void sendResult(IBinder receiver, int result) throws RemoteException {
        try (Parcel data = Parcel.obtain(receiver)) {
            data.writeInterfaceToken(RESULT_RECEIVER);
            data.writeInt(result);
            data.writeInt(0); // Java receivers also read a nullable Bundle.
            receiver.transact(IBinder.FIRST_CALL_TRANSACTION, data, null, IBinder.FLAG_ONEWAY);
        }
    }

    private static String[] readArguments(Parcel data) {
        @Nullable String[] sent = data.createStringArray();
        if (sent == null) return new String[0];
        String[] args = new String[sent.length];
        for (int i = 0; i < args.length; i++) args[i] = Objects.requireNonNullElse(sent[i], "");
        return args;
    }

    static boolean ping(IBinder target) {
        try (Parcel data = Parcel.obtain()) {
            target.transact(IBinder.PING_TRANSACTION, data, null, 0);
            return true;
        } catch (BinderStatusException failure) {
            return failure.status() != BinderStatusException.FAILED_TRANSACTION;
        } catch (RemoteException noAnswer) {
            return false;
        }
    }

    static @Nullable String askDescriptor(IBinder target) throws RemoteException {
        try (Parcel reply = Parcel.obtain()) {
            return ask(target, IBinder.INTERFACE_TRANSACTION, reply) ? reply.readString() : null;
        }
    }

    static @Nullable IBinder askExtension(IBinder target) throws RemoteException {
        try (Parcel reply = Parcel.obtain()) {
            return ask(target, IBinder.EXTENSION_TRANSACTION, reply) ? reply.readStrongBinder() : null;
        }
    }

    static int askDebugPid(IBinder target) throws RemoteException {
        try (Parcel reply = Parcel.obtain()) {
            return ask(target, IBinder.DEBUG_PID_TRANSACTION, reply) ? reply.readInt() : -1;
        }
    }

    private static boolean ask(IBinder target, int code, Parcel reply) throws RemoteException {
        try (Parcel data = Parcel.obtain()) {
            return target.transact(code, data, reply, 0) && reply.dataSize() > 0;
        } catch (BinderStatusException failure) {
            // The manager of Android 10 and older answers every code that it does not know this way.
            if (failure.status() == BinderStatusException.PERMISSION_DENIED) return false;
            throw failure;
        }
    }

    static void askDump(IBinder target, ParcelFileDescriptor out, String @Nullable [] args, int flags)
            throws RemoteException {
        try (Parcel data = obtainWithoutProbe(target)) {
            data.writeFileDescriptor(out);
            data.writeStringArray(args == null ? new String[0] : args);
            send(target, IBinder.DUMP_TRANSACTION, data, flags);
        }
    }

    /** A dump request is the same in every release, so it needs no service manager to tell which one this is. */
    private static Parcel obtainWithoutProbe(IBinder target) {
        if (!(target instanceof BinderProxy proxy)) return Parcel.obtain();
        return new Parcel(new Payload(proxy.transport.knownFormat(), proxy.transport.layout()));
    }

    static void askShellCommand(
            IBinder target,
            ParcelFileDescriptor in,
            ParcelFileDescriptor out,
            ParcelFileDescriptor err,
            String[] args,
            IntConsumer result)
            throws RemoteException {
        try (Parcel data = Parcel.obtain(target)) {
            data.writeFileDescriptor(in);
            data.writeFileDescriptor(out);
            data.writeFileDescriptor(err);
            data.writeStringArray(args);
            data.writeStrongBinder(null);
            data.writeStrongBinder(new ResultReceiver(result));
            send(target, IBinder.SHELL_COMMAND_TRANSACTION, data, 0);
        }
    }

    private static void send(IBinder target, int code, Parcel data, int flags) throws RemoteException {
        try (Parcel reply = Parcel.obtain()) {
            if (!target.transact(code, data, reply, flags)) {
                throw new BinderStatusException(
                        BinderStatusException.UNKNOWN_TRANSACTION, target + " does not take that request");
            }
            // Native services send an empty reply, Java ones a status word.
            if (reply.dataSize() > 0) reply.readException();
        }
    }

    private static final class ResultReceiver extends Binder {
        private final IntConsumer result;

        ResultReceiver(IntConsumer result) {
            super(RESULT_RECEIVER);
            this.result = result;
        }

        @Override
        protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
            if (code != FIRST_CALL_TRANSACTION) return false;
            data.enforceInterface(RESULT_RECEIVER);
            result.accept(data.readInt());
            return true;
        }
    }
}
