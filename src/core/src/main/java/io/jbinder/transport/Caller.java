package io.jbinder.transport;

import io.jbinder.sys.Libc;
import org.jspecify.annotations.Nullable;

/**
 * Who the code on a thread acts for. Each incoming call has its own, so what a handler changes ends with it. They are
 * reused, and only their thread touches them.
 */
public final class Caller {
    public static final int NO_UID = -1;
    /** With {@link #NO_UID}, the pid of a caller whom the kernel does not name. */
    public static final int NO_PID = -2;
    /** The low half is the uid; the bit above it says that calls pass it on. */
    static final long NO_WORK_SOURCE = Integer.toUnsignedLong(NO_UID);

    private static final long PROPAGATE = 1L << 32;
    private static final long OWN_IDENTITY = -1;
    private static final long NO_IDENTITY = (long) NO_UID << 32 | Integer.toUnsignedLong(NO_PID);
    /** Spares most programs a thread-local lookup for each call. A thread needs to see only its own write. */
    private static boolean workSourcesInUse;

    public @Nullable String securityContext;
    public @Nullable TimeLimit limit;
    /** The handler has sent its reply before returning, as HIDL allows. */
    public boolean replySent;
    /** The size of that reply. */
    public int sentBytes;

    final @Nullable Caller outer;

    @Nullable
    Caller inner;

    /** The uid in the high half and the pid in the low one. */
    long identity = OWN_IDENTITY;

    /** How often the program has cleared the identity and not yet restored it. */
    int identityClears;

    long workSource = NO_WORK_SOURCE;
    int callDepth;

    @Nullable
    Transport transport;

    Caller(@Nullable Caller outer) {
        this.outer = outer;
    }

    /** How many calls from peers are open on this thread. */
    public int callDepth() {
        return callDepth;
    }

    /** Where the current call came from. */
    public @Nullable Transport transport() {
        return transport;
    }

    /** Whether {@link #pid} and {@link #uid} have an answer. */
    public boolean isKnown() {
        return identity != NO_IDENTITY;
    }

    private void requireKnown() {
        if (!isKnown()) {
            throw new SecurityException("This caller has no uid or pid: the kernel names only the peers of a binder"
                    + " device or a Unix socket");
        }
    }

    public int pid() {
        requireKnown();
        return identity == OWN_IDENTITY ? Libc.getpid() : (int) identity;
    }

    public int uid() {
        requireKnown();
        return identity == OWN_IDENTITY ? Libc.geteuid() : (int) (identity >>> 32);
    }

    public long clearIdentity() {
        long token = identity;
        identity = OWN_IDENTITY;
        securityContext = null;
        identityClears++;
        return token;
    }

    public boolean isIdentityCleared() {
        return identityClears > 0;
    }

    public void restoreIdentity(long token) {
        if (identityClears > 0) identityClears--;
        identity = token;
        securityContext = null;
    }

    public int workSourceUid() {
        return (int) workSource;
    }

    public static int workSourceToSend() {
        if (!workSourcesInUse) return NO_UID;
        long own = CallContext.current().caller().workSource;
        return (own & PROPAGATE) != 0 ? (int) own : NO_UID;
    }

    public long propagateWorkSource(int uid) {
        long token = workSource;
        restoreWorkSource(PROPAGATE | Integer.toUnsignedLong(uid));
        return token;
    }

    public void restoreWorkSource(long token) {
        if (!workSourcesInUse) workSourcesInUse = true;
        workSource = token;
    }

    public void receiveWorkSource(int uid) {
        if (callDepth > 0) workSource = Integer.toUnsignedLong(uid);
    }
}
