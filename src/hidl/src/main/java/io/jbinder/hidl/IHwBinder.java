package io.jbinder.hidl;

import io.jbinder.RemoteException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A HIDL object: a {@link HwBinder} of this process, or the one proxy for an object of another. It has the methods of
 * {@code android.hidl.base@1.0::IBase}, which every object answers. Any thread may use it.
 */
public sealed interface IHwBinder permits HwBinder, HwProxy {
    /** The interface that all others extend. */
    String BASE_INTERFACE = "android.hidl.base@1.0::IBase";

    /** For a {@code oneway} method, which has no reply. */
    int FLAG_ONEWAY = 1;

    /** Hears of an object's death, on a thread of the pool. */
    interface DeathRecipient {
        void serviceDied(long cookie);
    }

    /**
     * What an object tells about its process.
     *
     * @param pid -1 if it is withheld
     * @param address where the object lies in its process, or 0
     * @param architecture 1 for 64 bits, 2 for 32 bits, 0 if unknown
     */
    record DebugInfo(int pid, long address, int architecture) {}

    /**
     * Makes a call, within the thread's {@link io.jbinder.Deadline}. Methods are numbered from 1, those of the oldest
     * interface first. Read the reply's status with {@link HwParcel#verifySuccess}.
     *
     * @param reply may be null for a one-way call
     * @throws io.jbinder.BinderStatusException if the object refused the call, for an unknown code too
     */
    void transact(int code, HwParcel request, @Nullable HwParcel reply, int flags) throws RemoteException;

    /** This object itself, if it is local and has that interface. */
    @Nullable
    IHwInterface queryLocalInterface(String descriptor);

    /** Returns false if the object is known to be dead. A local object never dies. */
    boolean linkToDeath(DeathRecipient recipient, long cookie);

    /** Removes one link, and returns whether there was one. */
    boolean unlinkToDeath(DeathRecipient recipient);

    /** Ends one use of a remote object now, as {@link io.jbinder.IBinder#releaseProxy} does. */
    void releaseProxy();

    /** Throws unless the object answers. */
    default void ping() throws RemoteException {
        BaseCalls.ping(this);
    }

    /** The names of the object's interfaces, from the most derived one to {@link #BASE_INTERFACE}. */
    default List<String> interfaceChain() throws RemoteException {
        return BaseCalls.interfaceChain(this);
    }

    /** The first name of the chain. */
    default String interfaceDescriptor() throws RemoteException {
        return BaseCalls.interfaceDescriptor(this);
    }

    /** The SHA-256 of each interface's {@code .hal} file, in the chain's order; zeros for one that is not released. */
    default List<byte[]> getHashChain() throws RemoteException {
        return BaseCalls.hashChain(this);
    }

    default DebugInfo getDebugInfo() throws RemoteException {
        return BaseCalls.debugInfo(this);
    }

    /** Has the object write its state to the first descriptor of {@code out}. */
    default void debug(NativeHandle out, List<String> options) throws RemoteException {
        BaseCalls.debug(this, out, options);
    }
}
