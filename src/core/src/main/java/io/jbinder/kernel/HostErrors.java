package io.jbinder.kernel;

import io.jbinder.BinderException;
import io.jbinder.BinderException.Reason;
import io.jbinder.sys.Errno;
import io.jbinder.sys.Host;
import java.nio.file.Files;
import java.nio.file.Path;

/** Turns the errors of setting up into a cause and a remedy. */
public final class HostErrors {
    private HostErrors() {}

    static BinderException cannotOpen(Path device, int errno) {
        String start = "Cannot open " + device + ": ";
        if (errno == Errno.EACCES || errno == Errno.EPERM) {
            return new BinderException(
                    Reason.NO_PERMISSION,
                    start + "permission denied. Run 'sudo chmod 666 " + device + "' or give this user's group access;"
                            + " a container needs --privileged or --device.");
        }
        if (errno != Errno.ENOENT && errno != Errno.ENXIO && errno != Errno.ENODEV) {
            return new BinderException(Reason.OTHER, start + Errno.describe(errno) + ".");
        }
        if (hasBinderFs()) {
            return new BinderException(
                    Reason.NO_DEVICE,
                    start + "there is no such device. Create one with 'sudo jbinder device add binder', or name"
                            + " another with --device or JBINDER_DEVICE.");
        }
        if (Host.read("/proc/misc").contains("binder") || Files.exists(Path.of("/sys/module/binder_linux"))) {
            return new BinderException(
                    Reason.NO_DEVICE,
                    start + "there is no such device, and this kernel has no binderfs to add one. Name an existing"
                            + " one with --device or JBINDER_DEVICE, or load binder_linux again with devices=NAME.");
        }
        return noDriver(start);
    }

    public static BinderException noDriver(String start) {
        return new BinderException(
                Reason.NO_DRIVER,
                start + "this kernel has no binder driver loaded. Run 'sudo modprobe binder_linux devices=binder';"
                        + " 'jbinder doctor' tells what this distribution needs.");
    }

    static BinderException notBinder(Path device) {
        return new BinderException(
                Reason.NO_DEVICE, device + " is not a binder device. Name one with --device or JBINDER_DEVICE.");
    }

    static BinderException wrongVersion(Path device, int found, int needed) {
        return new BinderException(
                Reason.WRONG_VERSION,
                "The driver behind " + device + " speaks binder protocol " + found + ", and jbinder needs " + needed
                        + ". Use a kernel built without CONFIG_ANDROID_BINDER_IPC_32BIT.");
    }

    static BinderException cannotManage(Path device, int errno) {
        String start = "Cannot become the service manager of " + device + ": ";
        return switch (errno) {
            case Errno.EBUSY ->
                new BinderException(
                        Reason.MANAGER_RUNNING,
                        start + "one is already running. Use it, stop it, or give this one a device of its own with"
                                + " 'jbinder device add NAME'.");
            case Errno.EPERM, Errno.EACCES ->
                new BinderException(
                        Reason.NO_PERMISSION,
                        start + "a device stays with the user who first managed it, and a security policy may refuse"
                                + " too. Run as that user, or remove the device and add it again.");
            default -> new BinderException(Reason.OTHER, start + Errno.describe(errno) + ".");
        };
    }

    public static BinderException unsupported(String feature, String linux) {
        return new BinderException(
                Reason.UNSUPPORTED,
                "This kernel's binder driver has no " + feature + ". That needs Linux " + linux + " or later.");
    }

    public static boolean hasBinderFs() {
        return Host.read("/proc/filesystems").contains("\tbinder\n");
    }
}
