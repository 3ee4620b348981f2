package io.jbinder.kernel;

import io.jbinder.BinderException;
import io.jbinder.BinderException.Reason;
import io.jbinder.driver.Device;
import io.jbinder.driver.DeviceIoctls;
import io.jbinder.sys.Errno;
import io.jbinder.sys.Host;
import io.jbinder.sys.Libc;

/** The driver's controls that name a process. They take pids of the kernel's first pid namespace, whoever asks. */
public final class Processes {
    private Processes() {}

    public static void setFrozen(KernelTransport transport, int pid, boolean frozen, int timeoutMillis) {
        String start = "Cannot " + (frozen ? "freeze" : "unfreeze") + " process " + pid + ": ";
        transport.requireOpen();
        if (!Host.isInFirstPidNamespace()) {
            throw new BinderException(
                    Reason.UNSUPPORTED,
                    start + "the driver would take that for a pid of the host, and this process is in another pid"
                            + " namespace, where it may mean another process. Run it in the host's, as with"
                            + " 'docker run --pid host'.");
        }
        int result;
        do {
            transport.requireOpen();
            result = transport.control(_ -> DeviceIoctls.freeze(transport.device, pid, frozen, timeoutMillis));
        } while (result == -Errno.EINTR || result == Device.CLOSED);
        // The Rust driver reports success for a pid that it does not know.
        if (result >= 0 && transport.control(_ -> DeviceIoctls.frozenInfo(transport.device, pid)) != -Errno.EINVAL)
            return;
        if (result == -Errno.EAGAIN) throw new BinderException(Reason.TIMED_OUT, start + "it has calls in flight.");
        if (result < 0 && result != -Errno.EINVAL)
            throw new BinderException(Reason.OTHER, start + Errno.describe(-result) + ".");
        // An unknown ioctl and an unknown process give the same error; our own process is known.
        if (!usesBinder(transport, Libc.getpid())) throw HostErrors.unsupported("freezing", "5.13");
        throw new BinderException(Reason.OTHER, start + "it has no binder device open.");
    }

    /** Whether the driver confirms that this pid of our own namespace has a binder device open. */
    public static boolean usesBinder(KernelTransport transport, int pid) {
        return Host.isInFirstPidNamespace()
                && transport.control(_ -> DeviceIoctls.frozenInfo(transport.device, pid)) >= 0;
    }
}
