package io.jbinder.sys;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** What {@code /proc} and {@code /sys} say about this process and its kernel. */
public final class Host {
    /** The kernel gives its first pid namespace a fixed number. */
    private static final String FIRST_PID_NAMESPACE = "pid:[4026531836]";

    private Host() {}

    public static boolean givesSecurityContexts() {
        // AppArmor labels processes too, but gives the driver no context: every call would fail.
        return !read("/proc/self/attr/current").isEmpty()
                && read("/proc/self/attr/apparmor/current").isEmpty();
    }

    /** Whether our pids are the ones that the driver's controls and records use. False if that cannot be told. */
    public static boolean isInFirstPidNamespace() {
        try {
            return Files.readSymbolicLink(Path.of("/proc/self/ns/pid"))
                    .toString()
                    .equals(FIRST_PID_NAMESPACE);
        } catch (NoSuchFileException kernelWithoutThem) {
            return Files.exists(Path.of("/proc/self"));
        } catch (IOException hidden) {
            return false;
        }
    }

    public static boolean hasRustDriver() {
        return new File("/sys/module/rust_binder").exists();
    }

    /** How many more files this process may open. It needs no descriptor to tell, but Linux 6.2. */
    public static long freeDescriptors() {
        return Sockets.descriptorLimit() - new File("/proc/self/fd").length();
    }

    /** A file of the kernel's that is missing or unreadable counts as empty. */
    public static String read(String path) {
        try {
            return Files.readString(Path.of(path), ISO_8859_1);
        } catch (IOException absent) {
            return "";
        }
    }
}
