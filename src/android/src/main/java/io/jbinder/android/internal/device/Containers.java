package io.jbinder.android.internal.device;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the file system of the Android that runs on a binder device. What this user cannot read is not found. */
final class Containers {
    private static final Pattern WAYDROID_DEVICE = Pattern.compile("(?m)^binder[ \t]*=[ \t]*(\\S+)");

    /** As in Linux. */
    private static final int MOST_LINKS = 40;

    private Containers() {}

    /** @param host the top of this machine's file system */
    static @Nullable Path rootOf(Path host, Path device) {
        Path root = ofAnyProcess(host, device);
        return root != null ? root : ofWaydroid(host, device);
    }

    /** For root, /proc shows each container's files: redroid's, and Waydroid's with its modules. */
    private static @Nullable Path ofAnyProcess(Path host, Path device) {
        try (DirectoryStream<Path> processes = Files.newDirectoryStream(host.resolve("proc"), "[1-9]*")) {
            for (Path process : processes) {
                Path root = process.resolve("root");
                if (!isAndroid(root) || !isTrusted(host, process)) continue;
                for (String name : List.of("dev/binder", "dev/binderfs/binder")) {
                    Path node = inside(root, name);
                    if (node != null && isSame(device, node)) return root;
                }
            }
            return null;
        } catch (IOException | DirectoryIteratorException e) {
            return null;
        }
    }

    /** Waydroid mounts its image on the host for as long as it runs, where every user can see it. */
    private static @Nullable Path ofWaydroid(Path host, Path device) {
        Path root = host.resolve("var/lib/waydroid/rootfs");
        if (!isAndroid(root)) return null;
        try {
            Matcher name = WAYDROID_DEVICE.matcher(Files.readString(root.resolveSibling("waydroid.cfg"), ISO_8859_1));
            return name.find() && isSame(device, host.resolve("dev/" + name.group(1))) ? root : null;
        } catch (IOException e) {
            return null;
        }
    }

    /**
     * Follows links as a process with that root would; the kernel would take an absolute one from our own root. Null if
     * they lead nowhere.
     */
    private static @Nullable Path inside(Path root, String name) {
        Deque<Path> left = new ArrayDeque<>();
        Path.of(name).forEach(left::add);
        Path at = root;
        for (int links = 0; !left.isEmpty(); ) {
            Path part = left.removeFirst();
            Path next = at.resolve(part);
            if (part.toString().equals("..")) {
                if (!at.equals(root)) at = Objects.requireNonNull(at.getParent());
            } else if (Files.isSymbolicLink(next)) {
                if (++links > MOST_LINKS) return null;
                try {
                    Path target = Files.readSymbolicLink(next);
                    if (target.isAbsolute()) at = root;
                    for (int i = target.getNameCount() - 1; i >= 0; i--) left.addFirst(target.getName(i));
                } catch (IOException gone) {
                    return null;
                }
            } else if (!part.toString().equals(".")) {
                at = next;
            }
        }
        return at;
    }

    private static boolean isAndroid(Path root) {
        return Files.isReadable(root.resolve("system/framework/framework.jar"));
    }

    /** Any user can give a process a root of their own making, and must not get to choose our codes by that. */
    private static boolean isTrusted(Path host, Path process) {
        try {
            Object owner = Files.getAttribute(process, "unix:uid");
            return owner.equals(0) || owner.equals(Files.getAttribute(host.resolve("proc/self"), "unix:uid"));
        } catch (IOException gone) {
            return false;
        }
    }

    /** A container has either the host's very node, or a new one with the same number. */
    private static boolean isSame(Path device, Path other) {
        try {
            Object number = Files.getAttribute(device, "unix:rdev");
            return Files.isSameFile(device, other)
                    || (!number.equals(0L) && number.equals(Files.getAttribute(other, "unix:rdev")));
        } catch (IOException absent) {
            return false;
        }
    }
}
