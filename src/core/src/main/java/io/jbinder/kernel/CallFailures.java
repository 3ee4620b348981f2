package io.jbinder.kernel;

import io.jbinder.BinderStatusException;
import io.jbinder.DeadObjectException;
import io.jbinder.DescriptorsRefusedException;
import io.jbinder.FrozenObjectException;
import io.jbinder.OnewaySpaceFullException;
import io.jbinder.RemoteException;
import io.jbinder.TransactionTimeoutException;
import io.jbinder.TransactionTooLargeException;
import io.jbinder.driver.Return;
import io.jbinder.sys.Errno;
import io.jbinder.sys.Host;

/** Turns the ways in which a call can fail into exceptions that name the cause. */
final class CallFailures {
    /** What a driver without extended errors most likely refused for its size. */
    private static final int SUSPECT_SIZE = 200 * 1024;

    /** More than a reply is likely to hold. */
    private static final int AMPLE_DESCRIPTORS = 256;

    private static final String NO_DESCRIPTORS = "this process has too many files open to take those in the reply";

    private static final String INFERRED = "The driver gave no cause, so this one is inferred: ";

    private static final String OWN_MANAGER = "a service manager cannot be called from its own process";

    private CallFailures() {}

    static DeadObjectException closed(KernelTransport transport) {
        return new DeadObjectException(transport + " is closed");
    }

    static DeadObjectException dead(KernelProxy target) {
        if (target.transport.isClosed()) return closed(target.transport);
        if (!target.isContextManager()) return new DeadObjectException("The process behind " + target + " has died");
        return new DeadObjectException(
                "No service manager runs on " + target.transport.path
                        + ". Wait for Android if the device is its own, as with Waydroid. Otherwise start one with 'jbinder servicemanager'.");
    }

    static RemoteException ownManager(KernelProxy target) {
        return refused("A call to " + target + " is refused: " + OWN_MANAGER);
    }

    static RemoteException threadExited(KernelProxy target) {
        return refused("The thread that served a call to " + target + " left the driver without a reply. Its process"
                + " lives, and may have run the call.");
    }

    /**
     * The Rust driver drops a reply whose descriptors it cannot install, with no BR_FAILED_REPLY. The only sign is a read
     * that ends at the BR_TRANSACTION_COMPLETE which was to come with the reply. That has rare other causes too.
     */
    static void checkForDroppedReply(KernelTransport transport) throws RemoteException {
        if (Host.freeDescriptors() >= AMPLE_DESCRIPTORS) return;
        throw refused(INFERRED + "a call on " + transport.path + " failed because " + NO_DESCRIPTORS);
    }

    static TransactionTimeoutException timedOut(KernelProxy target, boolean sent) {
        return new TransactionTimeoutException(
                sent
                        ? target + " did not answer before the deadline. It may still run the call."
                        : "The deadline passed before the call to " + target + " could be sent");
    }

    static RemoteException ofStatus(KernelProxy target, int status) {
        String call = "The call to " + target;
        if (status == BinderStatusException.DEAD_OBJECT) return new DeadObjectException(call + " met a dead object");
        return new BinderStatusException(status, call + " failed");
    }

    /** {@code errno} is the driver's extended error: 0 if it has none for this failure, negative if it never has. */
    static RemoteException of(
            Return response, int errno, KernelProxy target, int size, boolean oneway, boolean hasDescriptors) {
        // For a dying process whose mapping has gone, the Rust driver sends BR_FAILED_REPLY.
        if (response == Return.DEAD_REPLY || errno == Errno.ESRCH) {
            target.markDead();
            return dead(target);
        }
        if (response == Return.FROZEN_REPLY) {
            return new FrozenObjectException("The process behind " + target + " is frozen");
        }
        if (errno <= 0) return infer(errno < 0, target, size, oneway, hasDescriptors);
        if (errno == Errno.ENOSPC) return noRoom("", target, size, oneway, "");
        if (errno == Errno.EPERM && hasDescriptors) {
            return new DescriptorsRefusedException(
                    target + " accepts no file descriptors, or a security policy forbids the call");
        }
        return refused("The driver refused a call to " + target + ": " + cause(errno, target));
    }

    /** A driver with extended errors is silent only when the receiver cannot take the descriptors. */
    private static RemoteException infer(
            boolean noExtendedErrors, KernelProxy target, int size, boolean oneway, boolean hasDescriptors) {
        int suspectSize = hasDescriptors ? KernelTransport.DEFAULT_MAPPING_SIZE : SUSPECT_SIZE;
        // Descriptors are installed on delivery, which a one-way call does not wait for.
        if (oneway || (noExtendedErrors && size > suspectSize)) {
            String other = hasDescriptors ? " Less likely, it accepts no file descriptors." : "";
            return noRoom(INFERRED, target, size, oneway, other);
        }
        if (hasDescriptors) {
            return new DescriptorsRefusedException(INFERRED + "the process of " + target + " has too many files open"
                    + (noExtendedErrors ? ", or it accepts no file descriptors, or the call found no room" : ""));
        }
        return refused(INFERRED + "a call to " + target + " failed because "
                + (noExtendedErrors ? "the request or its reply found no room in a mapping or, less likely, " : "")
                + NO_DESCRIPTORS);
    }

    private static RemoteException refused(String message) {
        return new BinderStatusException(BinderStatusException.FAILED_TRANSACTION, message);
    }

    private static RemoteException noRoom(String before, KernelProxy target, int size, boolean oneway, String after) {
        if (!oneway) {
            return new TransactionTooLargeException(before + target + " had no room for a request of " + size
                    + " bytes, or this process none for the reply. All calls in flight to a process share its mapping,"
                    + " usually 1 MiB; close replies promptly, and send bulk data through SharedMemory or a pipe.");
        }
        String noRoom = before + target + " has no room for a one-way call of " + size + " bytes";
        // The driver gives one error for both cases, and does not tell the size of another's mapping.
        if (size > KernelTransport.DEFAULT_MAPPING_SIZE / 2) {
            return new TransactionTooLargeException(
                    noRoom + ". One-way calls may use half of a mapping, usually 508 KiB." + after);
        }
        return new OnewaySpaceFullException(noRoom + ", most likely as it has not handled earlier ones yet. Send more"
                + " slowly, or use two-way calls." + after);
    }

    private static String cause(int errno, KernelProxy target) {
        return switch (errno) {
            // The Rust driver passes SELinux's own error on.
            case Errno.EPERM, Errno.EACCES -> "a security policy forbids it";
            case Errno.EBADF -> "a file descriptor in it is not open";
            case Errno.EOPNOTSUPP -> "the object wants security contexts, and this kernel has none";
            case Errno.EINVAL ->
                target.isContextManager() ? OWN_MANAGER : "the call or its reply holds an invalid object";
            default -> Errno.describe(errno);
        };
    }
}
