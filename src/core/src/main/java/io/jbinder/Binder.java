package io.jbinder;

import io.jbinder.sys.Host;
import io.jbinder.sys.Libc;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.Caller;
import io.jbinder.wire.StabilityWord;
import java.io.FileDescriptor;
import java.io.PrintWriter;
import java.util.concurrent.Executor;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A local object that other processes can call. Override {@link #onTransact}, or let the AIDL compiler do it.
 *
 * <p>While a peer holds the object, it is not collected. It may be published on several devices.
 */
public class Binder implements IBinder {
    @SuppressWarnings("this-escape") // The node does nothing with it until the object is sent.
    final BinderNode node = new BinderNode(this);

    /** Undeclared stands for the level of whichever partition it is sent to. */
    volatile int stability = StabilityWord.UNDECLARED;

    boolean wantsSecurityContext;
    boolean parcelled;

    private @Nullable String descriptor;
    private @Nullable IInterface owner;
    private volatile @Nullable IBinder extension;

    public Binder() {}

    public Binder(@Nullable String descriptor) {
        this.descriptor = descriptor;
    }

    /** The process of the call that this thread is handling, or ours outside a call. It is a pid of our own pid namespace; it is 0 for one-way calls, and for a caller that the namespace hides. */
    public static int getCallingPid() {
        return caller().pid();
    }

    /** The effective uid behind the call that this thread is handling, or ours outside a call. */
    public static int getCallingUid() {
        return caller().uid();
    }

    /**
     * Like {@link #getCallingUid}, for code that must never take its own process for the caller by mistake.
     *
     * @throws IllegalStateException outside a call, unless {@link #clearCallingIdentity} is in effect
     */
    public static int getCallingUidOrThrow() {
        if (!isHandlingTransaction() && !caller().isIdentityCleared()) {
            throw new IllegalStateException("This thread is not handling a call, so there is no calling uid");
        }
        return getCallingUid();
    }

    /** Serves calls from the {@linkplain ProcessState#self default device} on this thread. */
    public static void joinThreadPool() {
        ProcessState.self().joinThreadPool();
    }

    /** The caller's security context, if this object asked for it with {@link #setRequestingSid}. */
    public static @Nullable String getCallingSid() {
        return caller().securityContext;
    }

    /** Whether this thread is handling a call from another process. */
    public static boolean isHandlingTransaction() {
        return caller().callDepth() > 0;
    }

    /** Makes this thread act as its own process until {@link #restoreCallingIdentity} gets the returned token. */
    public static long clearCallingIdentity() {
        return caller().clearIdentity();
    }

    /** Brings back the pid and uid that {@link #clearCallingIdentity} set aside, but not the security context. */
    public static void restoreCallingIdentity(long token) {
        caller().restoreIdentity(token);
    }

    /** The uid on whose behalf the caller claims to work, or -1. Nobody has checked it. */
    public static int getCallingWorkSourceUid() {
        return caller().workSourceUid();
    }

    /** Names a uid in this thread's further calls, until {@link #restoreCallingWorkSource} gets the token. */
    public static long setCallingWorkSourceUid(int uid) {
        return caller().propagateWorkSource(uid);
    }

    /** Names no uid in this thread's further calls, until {@link #restoreCallingWorkSource} gets the token. */
    public static long clearCallingWorkSource() {
        return setCallingWorkSourceUid(Caller.NO_UID);
    }

    /** Undoes the call that returned {@code token}. */
    public static void restoreCallingWorkSource(long token) {
        caller().restoreWorkSource(token);
    }

    private static Caller caller() {
        return CallContext.current().caller();
    }

    /** Sets what {@link #queryLocalInterface} and {@link #getInterfaceDescriptor} answer. */
    public void attachInterface(@Nullable IInterface owner, @Nullable String descriptor) {
        this.owner = owner;
        this.descriptor = descriptor;
    }

    /** Lets both Android's system and vendor sides call this object. Do it before the object is first sent. */
    public final void markVintfStability() {
        requireUnsent("markVintfStability");
        stability = StabilityWord.VINTF;
    }

    /**
     * Undoes {@link #markVintfStability}, and leaves the object to Android's system side. Android's service manager
     * takes a stable service only if a VINTF manifest declares it. Do it before any peer holds the object.
     */
    public final void forceDowngradeToSystemStability() {
        stability = StabilityWord.SYSTEM;
    }

    /** Like {@link #forceDowngradeToSystemStability}, for Android's vendor side. */
    public final void forceDowngradeToVendorStability() {
        stability = StabilityWord.VENDOR;
    }

    /**
     * Asks the driver for each caller's security context. Do it before the object is first sent.
     *
     * @throws BinderException if no security module supplies contexts, since every call would then fail
     */
    public final void setRequestingSid(boolean requesting) {
        requireUnsent("setRequestingSid");
        if (requesting && !Host.givesSecurityContexts()) {
            throw new BinderException(
                    BinderException.Reason.UNSUPPORTED,
                    "This kernel gives binder no security context. Boot it with SELinux or Smack.");
        }
        wantsSecurityContext = requesting;
    }

    private void requireUnsent(String method) {
        if (parcelled) throw new IllegalStateException("Call " + method + " before the binder is written to a parcel");
    }

    /** Attaches a second object, which callers get from {@link #getExtension}. */
    public final void setExtension(@Nullable IBinder extension) {
        this.extension = extension;
    }

    /**
     * Handles a call. Both parcels are borrowed until this returns; {@code reply} is discarded for a one-way call.
     *
     * <p>The exceptions that {@link Parcel#writeException} knows reach the caller as such, and a {@link
     * BinderStatusException} as its status. Any other is logged here, and the caller gets {@code UNKNOWN_ERROR}.
     * A {@link BadParcelableException} also closes the descriptors that were read from {@code data}, unless {@link
     * Parcel#enforceNoDataAvail} has passed.
     *
     * @return false if {@code code} is unknown
     */
    protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
        return SpecialCalls.answerForInterface(this, code, data, reply);
    }

    /** The name of the method with that code, for logs and observers; null if it is not known. Generated stubs tell it. */
    public @Nullable String getTransactionName(int code) {
        return null;
    }

    /** Handles the ping, extension and debug pid codes, which never reach {@link #onTransact}. */
    protected boolean onSystemTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
        return SpecialCalls.answerForObject(this, code, reply);
    }

    /** Describes this object's state for {@code dumpsys}. Both outputs are borrowed, and lead to the same place. */
    protected void dump(ParcelFileDescriptor fd, PrintWriter out, String[] args) {
        dump(JavaDescriptors.areAccessible() ? fd.getFileDescriptor() : new FileDescriptor(), out, args);
    }

    /**
     * Android's form of the method above, which calls this one unless it is overridden too. {@code fd} is valid only with
     * the JVM option of {@link ParcelFileDescriptor#dup(FileDescriptor)}; {@code out} always works.
     */
    protected void dump(FileDescriptor fd, PrintWriter out, String[] args) {}

    /**
     * Runs a command from {@code cmd}. The descriptors are borrowed. Anyone who holds the object may ask, so check
     * {@link #getCallingUid}.
     *
     * @return the exit code
     */
    protected int onShellCommand(
            ParcelFileDescriptor in, ParcelFileDescriptor out, ParcelFileDescriptor err, String[] args)
            throws RemoteException {
        return BinderStatusException.INVALID_OPERATION;
    }

    final boolean handle(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
        if (code == PING_TRANSACTION || code == EXTENSION_TRANSACTION || code == DEBUG_PID_TRANSACTION) {
            return onSystemTransact(code, data, reply, flags);
        }
        try {
            // An override that returns false for codes it does not know still has a name and a dump.
            return onTransact(code, data, reply, flags) || SpecialCalls.answerForInterface(this, code, data, reply);
        } catch (BadParcelableException malformed) {
            ReadDescriptors read = data.readDescriptors;
            if (read != null && !read.complete) data.closeReadDescriptors();
            throw malformed;
        }
    }

    /** Runs {@link #onTransact} on this thread, whatever the flags; its exceptions pass straight through. */
    @Override
    public final boolean transact(int code, Parcel data, @Nullable Parcel reply, int flags) throws RemoteException {
        data.setDataPosition(0);
        data.readDescriptors = null;
        if (reply == null) {
            try (Parcel discarded = new Parcel(data.payload.blank())) {
                return handle(code, data, discarded, flags);
            }
        }
        if (reply != data) {
            reply.setDataSize(0);
            reply.payload.format = data.payload.format;
            reply.payload.layout = data.payload.layout;
        }
        boolean known = handle(code, data, reply, flags);
        reply.setDataPosition(0);
        reply.readDescriptors = null;
        return known;
    }

    @Override
    public @Nullable String getInterfaceDescriptor() {
        return descriptor;
    }

    @Override
    public @Nullable IInterface queryLocalInterface(String descriptor) {
        return descriptor.equals(this.descriptor) ? owner : null;
    }

    @Override
    public boolean pingBinder() {
        return true;
    }

    @Override
    public boolean isBinderAlive() {
        return true;
    }

    @Override
    public final void dump(ParcelFileDescriptor out, String @Nullable [] args) {
        SpecialCalls.runDump(this, out, args);
    }

    @Override
    public final void dumpAsync(ParcelFileDescriptor out, String @Nullable [] args) {
        ParcelFileDescriptor own = out.share();
        try {
            Thread.ofPlatform().daemon().name("jbinder-dump").start(() -> {
                try (own) {
                    dump(own, args);
                }
            });
        } catch (OutOfMemoryError noThread) {
            own.close();
            throw noThread;
        }
    }

    @Override
    public void dump(FileDescriptor out, String @Nullable [] args) {
        try (ParcelFileDescriptor copy = ParcelFileDescriptor.dupUnchecked(out)) {
            dump(copy, args);
        }
    }

    @Override
    public void dumpAsync(FileDescriptor out, String @Nullable [] args) {
        try (ParcelFileDescriptor copy = ParcelFileDescriptor.dupUnchecked(out)) {
            dumpAsync(copy, args);
        }
    }

    @Override
    public final void shellCommand(
            ParcelFileDescriptor in,
            ParcelFileDescriptor out,
            ParcelFileDescriptor err,
            String[] args,
            IntConsumer result)
            throws RemoteException {
        result.accept(onShellCommand(in, out, err, args));
    }

    @Override
    public final @Nullable IBinder getExtension() {
        return extension;
    }

    @Override
    public final int getDebugPid() {
        return Libc.getpid();
    }

    /** Does nothing: a local object dies with its holder. */
    @Override
    public void linkToDeath(DeathRecipient recipient, int flags) {}

    @Override
    public boolean unlinkToDeath(DeathRecipient recipient, int flags) {
        return true;
    }

    /** Reports once that this process is not frozen. */
    @Override
    public final void addFrozenStateChangeCallback(Executor executor, FrozenStateChangeCallback callback) {
        executor.execute(() -> callback.onFrozenStateChanged(this, FrozenStateChangeCallback.STATE_UNFROZEN));
    }

    @Override
    public final boolean removeFrozenStateChangeCallback(FrozenStateChangeCallback callback) {
        return true;
    }

    @Override
    public final void releaseProxy() {}
}
