package io.jbinder;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.BinderException.Reason;
import io.jbinder.driver.DeviceIoctls;
import io.jbinder.sys.Errno;
import io.jbinder.sys.Host;
import io.jbinder.sys.Libc;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A mounted binderfs, in which each device is a binder world of its own. Failures are {@link BinderException}s. */
public final class BinderFs {
    private static final String CONTROL = "binder-control";
    private static final Path USUAL = Path.of("/dev/binderfs");
    private static final Set<String> RESERVED = Set.of("", ".", "..", CONTROL, "features", "binder_logs");

    private final Path folder;

    private BinderFs(Path folder) {
        this.folder = folder;
    }

    /** The binderfs that is mounted at {@code folder}. */
    public static BinderFs at(Path folder) {
        if (isMounted(folder)) return new BinderFs(folder);
        throw new BinderException(
                Reason.NO_DEVICE,
                "No binderfs is mounted at " + folder + ". Run 'sudo mount -t binder binder " + folder + "'.");
    }

    /** The binderfs at {@code /dev/binderfs}, or else the first that is mounted. */
    public static Optional<BinderFs> find() {
        if (isMounted(USUAL)) return Optional.of(new BinderFs(USUAL));
        return Host.read("/proc/self/mounts")
                .lines()
                .map(line -> line.split(" ", -1))
                .filter(fields -> fields.length > 2 && fields[2].equals("binder"))
                .map(fields -> Path.of(fields[1].translateEscapes()))
                .filter(BinderFs::isMounted)
                .map(BinderFs::new)
                .findFirst();
    }

    /**
     * Mounts a binderfs at {@code folder}, which is made if missing, unless one is there already. It has the driver's
     * records in {@code binder_logs} where the kernel allows that.
     */
    public static BinderFs mount(Path folder) {
        return mount(folder, "stats=global");
    }

    /** Does without the options if the kernel refuses them. */
    static BinderFs mount(Path folder, String options) {
        if (isMounted(folder)) return new BinderFs(folder);
        String action = "mount binderfs at " + folder;
        boolean made = Files.notExists(folder);
        try {
            Files.createDirectories(folder);
        } catch (IOException failure) {
            throw failed(action, failure);
        }
        // The records are granted only to the first user namespace (EPERM), and only from Linux 5.4 on (EINVAL).
        int result = Libc.mount("binder", folder.toString(), options);
        if (result < 0) result = Libc.mount("binder", folder.toString(), "");
        if (result < 0 && made) removeQuietly(folder);
        if (result == -Errno.ENODEV) {
            throw new BinderException(
                    Reason.NO_DRIVER,
                    "Cannot " + action + ": this kernel has no binderfs. 'sudo modprobe binder_linux devices=binder'"
                            + " makes devices without it; 'jbinder doctor' tells what this distribution needs.");
        }
        if (result < 0) throw failed(action, -result);
        return new BinderFs(folder);
    }

    private static void removeQuietly(Path folder) {
        try {
            Files.delete(folder);
        } catch (IOException inUse) {
            // The failed mount is what the caller needs to hear of.
        }
    }

    private static boolean isMounted(Path folder) {
        try {
            // The file alone proves nothing: Docker gives a privileged container dead copies of the host's nodes.
            return Files.exists(folder.resolve(CONTROL))
                    && Files.getFileStore(folder).type().equals("binder");
        } catch (IOException unreachable) {
            return false;
        }
    }

    /** Where it is mounted. */
    public Path path() {
        return folder;
    }

    /** Creates a device unless it exists, sets its mode (such as {@code 0666}), and returns its path. */
    public Path createDevice(String name, int mode) {
        Path device = pathOf(name);
        if (mode < 0 || mode > 0777) throw new IllegalArgumentException("A device's mode is at most octal 777");
        int result = DeviceIoctls.addDevice(folder.resolve(CONTROL).toString(), name);
        if (result < 0 && result != -Errno.EEXIST) throw failed("create " + device, -result);
        try {
            Files.setAttribute(device, "unix:mode", mode);
        } catch (IOException failure) {
            throw failed("set the mode of " + device, failure);
        }
        return device;
    }

    /** Removes a device; processes that have it open keep it. Returns false if there was none. */
    public boolean removeDevice(String name) {
        try {
            return Files.deleteIfExists(pathOf(name));
        } catch (IOException failure) {
            throw failed("remove " + pathOf(name), failure);
        }
    }

    /** The devices, sorted by name. */
    public List<Path> devices() {
        List<Path> devices = new ArrayList<>(list(folder));
        devices.removeIf(entry -> RESERVED.contains(entry.getFileName().toString()));
        return List.copyOf(devices);
    }

    /** The features that the driver advertises, such as {@code freeze_notification}; none before Linux 5.15. */
    public Set<String> features() {
        return list(folder.resolve("features")).stream()
                .filter(file -> Host.read(file.toString()).strip().equals("1"))
                .map(file -> file.getFileName().toString())
                .collect(Collectors.toUnmodifiableSet());
    }

    private Path pathOf(String name) {
        boolean tooLong = name.getBytes(UTF_8).length > DeviceIoctls.MAX_DEVICE_NAME;
        if (tooLong || RESERVED.contains(name) || name.indexOf('/') >= 0 || name.indexOf(0) >= 0) {
            throw new IllegalArgumentException("'" + name + "' cannot name a binder device. Use 1 to "
                    + DeviceIoctls.MAX_DEVICE_NAME + " bytes without a slash, and no name that binderfs itself uses.");
        }
        return folder.resolve(name);
    }

    private static List<Path> list(Path folder) {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.sorted().toList();
        } catch (NoSuchFileException absent) {
            return List.of();
        } catch (IOException failure) {
            throw failed("list " + folder, failure);
        }
    }

    private static BinderException failed(String action, IOException failure) {
        if (failure instanceof AccessDeniedException) return failed(action, Errno.EACCES);
        return new BinderException(Reason.OTHER, "Cannot " + action + ": " + failure.getMessage(), failure);
    }

    private static BinderException failed(String action, int errno) {
        if (errno == Errno.EACCES || errno == Errno.EPERM) {
            return new BinderException(
                    Reason.NO_PERMISSION,
                    "Cannot " + action + ": permission denied. Run this as root; a container needs --privileged.");
        }
        String cause = errno == Errno.ENOSPC ? "the limit on binder devices is reached" : Errno.describe(errno);
        return new BinderException(Reason.OTHER, "Cannot " + action + ": " + cause + ".");
    }

    @Override
    public String toString() {
        return folder.toString();
    }
}
