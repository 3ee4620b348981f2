package io.jbinder.cli.host;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the running kernel has of binder, and how this distribution supplies what it lacks. */
public final class Kernel {
    private static final List<String> MODULES = List.of("binder_linux", "rust_binder", "binder");

    private final Host host;

    public Kernel(Host host) {
        this.host = host;
    }

    public String release() {
        return host.read("/proc/sys/kernel/osrelease").strip();
    }

    public boolean isLoaded() {
        return host.hasBinderFs()
                || MODULES.stream().anyMatch(name -> host.has("/sys/module/" + name))
                || host.read("/proc/misc").contains("binder");
    }

    /** Whether the driver is the one in Rust, which Linux has had beside the C driver since 6.18. */
    public boolean hasRustDriver() {
        return host.has("/sys/module/rust_binder");
    }

    /** "the Rust driver" or "the C driver"; without /sys, that cannot be told. */
    public String driverName() {
        if (hasRustDriver()) return "the Rust driver";
        return MODULES.stream().anyMatch(name -> host.has("/sys/module/" + name))
                ? "the C driver"
                : "C or Rust: /sys does not tell";
    }

    /** The name of the loaded module; null when the driver is built in, or absent. */
    public @Nullable String loadedModule() {
        String loaded = "\n" + host.read("/proc/modules");
        return MODULES.stream()
                .filter(name -> loaded.contains("\n" + name + " "))
                .findFirst()
                .orElse(null);
    }

    /** The name of a module that is installed for this kernel, loaded or not. */
    public @Nullable String installedModule() {
        String installed = host.read("/lib/modules/" + release() + "/modules.dep");
        return MODULES.stream()
                .filter(name -> installed.contains("/" + name + ".ko"))
                .findFirst()
                .orElse(null);
    }

    /** Whether the kernel's configuration asks for binder as a module. */
    public boolean isConfiguredAsModule() {
        return Stream.of("/proc/config.gz", "/boot/config-" + release(), "/lib/modules/" + release() + "/config")
                .anyMatch(file -> "m".equals(Host.setting(host.read(file), "CONFIG_ANDROID_BINDER_IPC")));
    }

    /** The devices that a driver without binderfs made when it was loaded. */
    public List<String> staticDevices() {
        return MODULES.stream()
                .flatMap(name -> Stream.of(host.read("/sys/module/" + name + "/parameters/devices")
                        .strip()
                        .split(",", 0)))
                .filter(name -> !name.isEmpty())
                .toList();
    }

    public String distribution() {
        return Objects.requireNonNullElse(Host.setting(osRelease(), "PRETTY_NAME"), "Linux");
    }

    /** The commands that get this machine a kernel with the driver. Lines that start with # are advice. */
    public List<String> howToGetDriver() {
        if (host.isContainer()) {
            return List.of(
                    "# A container uses its host's kernel. Run 'jbinder doctor' on the host,",
                    "# then start the container with --privileged.");
        }
        String build = "# with CONFIG_ANDROID_BINDER_IPC=y and CONFIG_ANDROID_BINDERFS=y.";
        if (release().contains("microsoft")) {
            return List.of("# Point kernel= in .wslconfig at a WSL 2 kernel built", build);
        }
        String ids = Host.setting(osRelease(), "ID") + " " + Host.setting(osRelease(), "ID_LIKE");
        // The first id that is known decides: Ubuntu is like Debian, and Red Hat like Fedora, but not in this.
        for (String id : ids.split(" ", 0)) {
            switch (id) {
                case "ubuntu" -> {
                    return List.of(
                            isConfiguredAsModule()
                                    ? "sudo apt install linux-modules-extra-$(uname -r)"
                                    : "sudo apt install linux-generic   # then boot that kernel",
                            modprobe("binder_linux"));
                }
                case "debian" -> {
                    return List.of(
                            "sudo apt install linux-image-$(dpkg --print-architecture)   # then boot that kernel",
                            modprobe("binder_linux"));
                }
                case "fedora" -> {
                    return List.of("sudo dnf upgrade kernel   # then boot that kernel");
                }
                case "arch" -> {
                    return List.of("sudo pacman -Syu linux   # then boot that kernel");
                }
                case "rhel", "centos", "amzn" -> {
                    return List.of("# This distribution's kernels leave binder out. Boot one built", build);
                }
                default -> {}
            }
        }
        return List.of("# Boot a kernel built", build);
    }

    public static String modprobe(String module) {
        return "sudo modprobe " + module + " devices=binder,hwbinder,vndbinder";
    }

    private String osRelease() {
        return host.read(host.has("/etc/os-release") ? "/etc/os-release" : "/usr/lib/os-release");
    }
}
