package io.jbinder.hidl;

import static io.jbinder.hidl.Call.NO_ARGUMENTS;
import static io.jbinder.hidl.IHwBinder.BASE_INTERFACE;

import io.jbinder.RemoteException;
import io.jbinder.hidl.IHwBinder.DebugInfo;
import io.jbinder.sys.Libc;
import java.util.ArrayList;
import java.util.List;

/** Both ends of {@code android.hidl.base@1.0::IBase}. */
final class BaseCalls {
    private static final int PING = 0x0f504e47;
    private static final int INTERFACE_CHAIN = 0x0f43484e;
    private static final int INTERFACE_DESCRIPTOR = 0x0f445343;
    private static final int HASH_CHAIN = 0x0f485348;
    private static final int DEBUG_INFO = 0x0f524546;
    private static final int DEBUG = 0x0f444247;
    private static final int SYSPROPS_CHANGED = 0x0f535953;
    private static final int INSTRUMENTATION = 0x0f494e54;

    private static final int HASH_SIZE = 32;
    private static final int DEBUG_INFO_SIZE = 24;
    private static final int IS_64_BIT = 1;

    private BaseCalls() {}

    /** For a code that this class has. */
    static String nameOf(int code) {
        return switch (code) {
            case PING -> "ping";
            case INTERFACE_CHAIN -> "interfaceChain";
            case INTERFACE_DESCRIPTOR -> "interfaceDescriptor";
            case HASH_CHAIN -> "getHashChain";
            case DEBUG_INFO -> "getDebugInfo";
            case DEBUG -> "debug";
            case SYSPROPS_CHANGED -> "notifySyspropsChanged";
            default -> "setHALInstrumentation";
        };
    }

    static void ping(IHwBinder target) throws RemoteException {
        Call.to(target, BASE_INTERFACE, PING, NO_ARGUMENTS, _ -> true);
    }

    static List<String> interfaceChain(IHwBinder target) throws RemoteException {
        return Call.to(target, BASE_INTERFACE, INTERFACE_CHAIN, NO_ARGUMENTS, HwParcel::readStringVector);
    }

    static String interfaceDescriptor(IHwBinder target) throws RemoteException {
        return Call.to(target, BASE_INTERFACE, INTERFACE_DESCRIPTOR, NO_ARGUMENTS, HwParcel::readString);
    }

    static List<byte[]> hashChain(IHwBinder target) throws RemoteException {
        return Call.to(target, BASE_INTERFACE, HASH_CHAIN, NO_ARGUMENTS, reply -> {
            HwBlob all = reply.readVector(HASH_SIZE);
            List<byte[]> hashes = new ArrayList<>();
            for (int at = 0; at < all.size(); at += HASH_SIZE) {
                hashes.add(new byte[HASH_SIZE]);
                all.copyToInt8Array(at, hashes.getLast(), HASH_SIZE);
            }
            return hashes;
        });
    }

    static DebugInfo debugInfo(IHwBinder target) throws RemoteException {
        return Call.to(target, BASE_INTERFACE, DEBUG_INFO, NO_ARGUMENTS, reply -> {
            HwBlob info = reply.readBuffer(DEBUG_INFO_SIZE);
            return new DebugInfo(info.getInt32(0), info.getInt64(8), info.getInt32(16));
        });
    }

    static void debug(IHwBinder target, NativeHandle out, List<String> options) throws RemoteException {
        Call.to(
                target,
                BASE_INTERFACE,
                DEBUG,
                request -> {
                    request.writeNativeHandle(out);
                    request.writeStringVector(options);
                },
                _ -> true);
    }

    static boolean has(int code) {
        return switch (code) {
            case PING, INTERFACE_CHAIN, INTERFACE_DESCRIPTOR, HASH_CHAIN, DEBUG_INFO, DEBUG -> true;
            default -> code == SYSPROPS_CHANGED || code == INSTRUMENTATION;
        };
    }

    static void serve(HwBinder object, List<String> chain, int code, HwParcel request, HwParcel reply) {
        request.enforceInterface(BASE_INTERFACE);
        reply.writeStatus(HwParcel.STATUS_SUCCESS);
        switch (code) {
            case INTERFACE_CHAIN -> reply.writeStringVector(chain);
            case INTERFACE_DESCRIPTOR -> reply.writeString(chain.getFirst());
            case HASH_CHAIN -> reply.writeVector(chain.size(), new HwBlob(chain.size() * HASH_SIZE));
            case DEBUG_INFO -> {
                HwBlob info = new HwBlob(DEBUG_INFO_SIZE);
                info.putInt32(0, Libc.getpid());
                info.putInt32(16, IS_64_BIT);
                reply.writeBuffer(info);
            }
            case DEBUG -> {
                NativeHandle out = request.readNativeHandle();
                List<String> options = request.readStringVector();
                if (out != null && !out.getFileDescriptors().isEmpty()) {
                    object.onDebug(out.getFileDescriptors().getFirst(), options);
                }
            }
            default -> {}
        }
    }
}
