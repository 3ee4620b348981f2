package io.jbinder.cli.host;

import java.nio.file.Files;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the binder devices of a machine, and tells which belong to Waydroid, Anbox or redroid. */
public final class KnownDevices {
    private static final Pattern WAYDROID_NAME =
            Pattern.compile("anbox-(hw|vnd)?binder|(hw|vnd)?(puddlejumper|bonder)");
    private static final Pattern STANDARD_NAME = Pattern.compile("(hw|vnd)?binder");
    private static final Set<String> NOT_DEVICES = Set.of("binder-control", "binder_logs", "features");

    private KnownDevices() {}

    public record Device(String path, @Nullable String usedBy) {}

    public static List<Device> find(Host host) {
        Set<String> paths = new LinkedHashSet<>();
        List<String> fixed = new Kernel(host).staticDevices();
        for (String name : host.list("/dev")) {
            boolean known = STANDARD_NAME.matcher(name).matches()
                    || WAYDROID_NAME.matcher(name).matches()
                    || fixed.contains(name);
            if (known && host.has("/dev/" + name)) paths.add("/dev/" + name);
        }
        for (String mount : host.mounts("binder")) {
            // A device that is bound into a container shows as a mount of its own.
            List<String> names = host.list(mount);
            if (names.isEmpty() && host.has(mount)) paths.add(mount);
            for (String name : names) if (!NOT_DEVICES.contains(name)) paths.add(mount + "/" + name);
        }
        List<Device> devices = new ArrayList<>();
        String waydroid = host.read("/var/lib/waydroid/waydroid.cfg");
        for (String path : paths) devices.add(new Device(path, user(host, waydroid, path)));
        devices.addAll(redroid(host));
        return devices;
    }

    private static @Nullable String user(Host host, String waydroidSettings, String path) {
        if (path.startsWith("/var/snap/anbox/") || path.startsWith("/var/lib/anbox/")) return "Anbox";
        String folder = path.substring(0, path.lastIndexOf('/') + 1);
        String name = path.substring(folder.length());
        if (!folder.equals("/dev/") && !folder.equals("/dev/binderfs/")) return null;
        for (String key : List.of("binder", "hwbinder", "vndbinder")) {
            if (name.equals(Host.setting(waydroidSettings, key))) return "Waydroid";
        }
        if (WAYDROID_NAME.matcher(name).matches()) return "Waydroid";
        // Without binderfs, Anbox takes the one /dev/binder.
        boolean anbox = host.has("/var/snap/anbox") || host.has("/var/lib/anbox");
        return anbox && path.equals("/dev/binder") && !host.hasBinderFs() ? "Anbox" : null;
    }

    /** A redroid container has a binderfs of its own or the host's devices, which root reaches through the container's init. */
    private static List<Device> redroid(Host host) {
        List<Device> devices = new ArrayList<>();
        for (String pid : host.list("/proc")) {
            if (!pid.matches("\\d{1,9}")) continue;
            List<String> words = host.commandLine(Integer.parseInt(pid));
            if (words.isEmpty() || !words.getFirst().endsWith("/init")) continue;
            String root = "/proc/" + pid + "/root";
            boolean redroid = words.contains("androidboot.hardware=redroid")
                    || host.read(root + "/vendor/build.prop").contains("=redroid");
            // Android's init forks helpers with the same name and root.
            if (!redroid || words.contains("subcontext")) continue;
            // On the host's devices, dev/binderfs is an empty folder. With a binderfs, dev/binder is an absolute link,
            // which from outside leads to the host's device.
            boolean staticNode = host.has(root + "/dev")
                    && !host.has(root + "/dev/binderfs/binder")
                    && !Files.isSymbolicLink(host.path(root + "/dev/binder"));
            devices.add(new Device(root + (staticNode ? "/dev/binder" : "/dev/binderfs/binder"), "redroid"));
        }
        return devices;
    }
}
