package io.jbinder;

import java.io.FileDescriptor;
import java.util.concurrent.Executor;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * An object that can be called: a local {@link Binder}, or a proxy for one in another process. A device has one proxy
 * for each remote object, so {@code ==} compares identities. Any thread may use it.
 */
public interface IBinder {
    int FIRST_CALL_TRANSACTION = 1;
    int LAST_CALL_TRANSACTION = 0x00ffffff;
    int PING_TRANSACTION = 0x5f504e47;
    int DUMP_TRANSACTION = 0x5f444d50;
    int SHELL_COMMAND_TRANSACTION = 0x5f434d44;
    int INTERFACE_TRANSACTION = 0x5f4e5446;
    int SYSPROPS_TRANSACTION = 0x5f535052;
    int EXTENSION_TRANSACTION = 0x5f455854;
    int DEBUG_PID_TRANSACTION = 0x5f504944;

    /** Returns once the call is queued. One object handles its one-way calls one at a time, in order. */
    int FLAG_ONEWAY = 0x01;

    /** Has the driver wipe the request and the reply when they are freed. Linux before 5.11 ignores it. */
    int FLAG_CLEAR_BUF = 0x20;

    /** Lets this one-way call replace one with the same code that waits for a frozen target. */
    int FLAG_UPDATE_TXN = 0x40;

    /** The size that Android advises a transaction to stay under, since all calls in flight share one buffer. */
    static int getSuggestedMaxIpcSizeBytes() {
        return 64 * 1024;
    }

    /**
     * Makes a call. The caller keeps both parcels, and closes them.
     *
     * @param reply receives the answer; null for a one-way call, or to discard it
     * @return false if the object does not know {@code code}
     */
    boolean transact(int code, Parcel data, @Nullable Parcel reply, int flags) throws RemoteException;

    /** Asks for the name of the object's interface; null or empty if it has none. */
    @Nullable
    String getInterfaceDescriptor() throws RemoteException;

    /** The object's own implementation of that interface if it is local, else null. */
    @Nullable
    IInterface queryLocalInterface(String descriptor);

    /** Makes an empty call, and tells whether the object answered. */
    boolean pingBinder();

    /** False once a call or a notice has shown the object to be dead. Makes no call. */
    boolean isBinderAlive();

    /** Has the object describe its state to {@code out}, which the caller keeps. */
    void dump(ParcelFileDescriptor out, String @Nullable [] args) throws RemoteException;

    /** Like {@link #dump}, but does not wait for the object. */
    void dumpAsync(ParcelFileDescriptor out, String @Nullable [] args) throws RemoteException;

    /** Android's form of {@link #dump}; see {@link ParcelFileDescriptor#dup(FileDescriptor)}. */
    default void dump(FileDescriptor out, String @Nullable [] args) throws RemoteException {
        try (ParcelFileDescriptor copy = ParcelFileDescriptor.dupUnchecked(out)) {
            dump(copy, args);
        }
    }

    /** Android's form of {@link #dumpAsync}. */
    default void dumpAsync(FileDescriptor out, String @Nullable [] args) throws RemoteException {
        try (ParcelFileDescriptor copy = ParcelFileDescriptor.dupUnchecked(out)) {
            dumpAsync(copy, args);
        }
    }

    /**
     * Runs a command as Android's {@code cmd} does. The exit code comes as a call of its own, so {@code result} needs a
     * thread pool or polling.
     */
    void shellCommand(
            ParcelFileDescriptor in,
            ParcelFileDescriptor out,
            ParcelFileDescriptor err,
            String[] args,
            IntConsumer result)
            throws RemoteException;

    /** The second object that the owner attached with {@link Binder#setExtension}, if any. */
    @Nullable
    IBinder getExtension() throws RemoteException;

    /** The owner's pid by its own account and in its own pid namespace, or -1 if it does not tell (before Android 11). */
    int getDebugPid() throws RemoteException;

    /**
     * Calls {@code recipient} once, when the object's process dies. Notices need a thread pool or polling. The link
     * keeps the proxy from being collected.
     *
     * @param flags 0
     * @throws DeadObjectException if it is known to be dead already
     */
    void linkToDeath(DeathRecipient recipient, int flags) throws RemoteException;

    /**
     * Removes one link of {@code recipient}.
     *
     * @param flags 0
     * @return false if there was none, as after the death was reported
     */
    boolean unlinkToDeath(DeathRecipient recipient, int flags);

    /**
     * Reports whether the object's process is frozen: once soon, then at each change. Notices need a thread pool or
     * polling.
     *
     * @throws BinderException before Linux 6.12
     */
    void addFrozenStateChangeCallback(Executor executor, FrozenStateChangeCallback callback) throws RemoteException;

    /** Returns false if {@code callback} was not added. */
    boolean removeFrozenStateChangeCallback(FrozenStateChangeCallback callback);

    /**
     * Ends one use of a remote object now, and not when the proxy is collected. Each lookup or read from a parcel gives
     * the same proxy and starts a use, so release once for each. A link keeps the proxy too. Once nothing is left, the
     * object is let go of, and calls throw {@link IllegalStateException}. A local object ignores this.
     */
    void releaseProxy();

    /** Learns of a remote object's death, on a pool thread that holds no lock. */
    @FunctionalInterface
    interface DeathRecipient {
        /** The object has died. */
        void binderDied();

        /** Override this to learn which object it was. */
        default void binderDied(IBinder who) {
            binderDied();
        }
    }

    /** Learns whether a remote object's process is frozen. */
    @FunctionalInterface
    interface FrozenStateChangeCallback {
        int STATE_FROZEN = 0;
        int STATE_UNFROZEN = 1;

        /** {@code state} is one of the constants above. */
        void onFrozenStateChanged(IBinder who, int state);
    }
}
