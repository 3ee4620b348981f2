package io.jbinder.cli.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.cli.command.Exit;
import io.jbinder.cli.host.Host;
import io.jbinder.cli.host.KnownDevices;
import io.jbinder.cli.host.KnownDevices.Device;
import io.jbinder.cli.records.DriverFiles;
import io.jbinder.cli.records.ProcessNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Hosts that this one is not, each as a folder with its /proc, /sys and /etc. */
class HostChecksTest {
    @TempDir
    Path root;

    private Host host;

    @BeforeEach
    void boot() throws IOException {
        host = new Host(root);
        write("/proc/sys/kernel/osrelease", "6.8.0-1\n");
    }

    private void write(String file, String text) throws IOException {
        Files.createDirectories(host.path(file).getParent());
        Files.writeString(host.path(file), text);
    }

    private void mountBinderFs() throws IOException {
        write("/proc/filesystems", "nodev\tproc\nnodev\tbinder\n");
        write("/proc/self/mounts", "binder /dev/binderfs binder rw 0 0\nbinder /run/my\\040fs binder rw 0 0\n");
        write("/dev/binderfs/binder-control", "");
    }

    private Finding last(String device) {
        return new HostChecks(host, Path.of(device)).run().getLast();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ID=debian                                  | sudo apt install linux-image-$(dpkg --print-architecture)
            ID=ubuntu;ID_LIKE=debian                   | sudo apt install linux-generic
            ID=linuxmint;ID_LIKE="ubuntu debian"       | sudo apt install linux-generic
            ID=fedora                                  | sudo dnf upgrade kernel
            ID="rocky";ID_LIKE="rhel centos fedora"    | # This distribution's kernels leave binder out
            ID=endeavouros;ID_LIKE=arch                | sudo pacman -Syu linux
            ID=unheard-of                              | # Boot a kernel built
            """)
    void withNoDriverTheRemedyFitsTheDistribution(String release, String remedy) throws IOException {
        write("/etc/os-release", "\ufeff" + release.replace(";", " \r\n"));
        Finding finding = last("/dev/binder");
        assertThat(finding.check()).isEqualTo("kernel");
        assertThat(finding.exit()).isEqualTo(Exit.NO_DRIVER);
        assertThat(finding.remedy().getFirst()).startsWith(remedy);
    }

    @Test
    void ubuntuKeepsTheModuleInAnExtraPackage() throws IOException {
        write("/etc/os-release", "ID=ubuntu\n");
        write("/boot/config-6.8.0-1", "CONFIG_ANDROID_BINDER_IPC=m\n");
        assertThat(last("/dev/binder").remedy())
                .startsWith(
                        "sudo apt install linux-modules-extra-$(uname -r)",
                        "sudo modprobe binder_linux devices=binder,hwbinder,vndbinder");
    }

    @Test
    void aContainerIsSentToItsHost() throws IOException {
        write("/etc/os-release", "ID=debian\n");
        write("/.dockerenv", "");
        assertThat(last("/dev/binder").remedy().getFirst()).contains("on the host");
    }

    @Test
    void withNoDriverTheAdviceEndsInTheWaysThatNeedNone() throws IOException {
        write("/.dockerenv", "");
        assertThat(last("/dev/binder").remedy())
                .endsWith(
                        "jbinder with-binder COMMAND",
                        "# Binder over sockets needs no driver at all: see docs/sockets.md.");
    }

    @ParameterizedTest
    @CsvSource({"rust_binder, the Rust driver", "binder, the C driver", "binder_linux, the C driver"})
    void theDriverIsNamed(String module, String name) throws IOException {
        write("/sys/module/" + module + "/parameters/debug_mask", "7\n");
        assertThat(new HostChecks(host, Path.of("/dev/binder")).run().get(1).detail())
                .contains(name);
    }

    @Test
    void anInstalledModuleNeedsLoading() throws IOException {
        write("/lib/modules/6.8.0-1/modules.dep", "kernel/drivers/android/binder_linux.ko.xz:\n");
        Finding finding = last("/dev/binder");
        assertThat(finding.check()).isEqualTo("module");
        assertThat(finding.remedy()).containsExactly("sudo modprobe binder_linux devices=binder,hwbinder,vndbinder");
    }

    @Test
    void binderFsNeedsMounting() throws IOException {
        write("/proc/filesystems", "nodev\tbinder\n");
        Finding finding = last("/dev/binderfs/binder");
        assertThat(finding.check()).isEqualTo("mount");
        assertThat(finding.remedy()).containsExactly("sudo jbinder device add binder");
    }

    @Test
    void aRemedyIsSafeToPaste() throws IOException {
        mountBinderFs();
        assertThat(last("/run/my fs/it's;x").remedy())
                .containsExactly("sudo jbinder device add 'it'\\''s;x' --mount '/run/my fs'");
    }

    @Test
    void aDriverWithoutBinderFsKeepsItsOtherDevices() throws IOException {
        write("/proc/modules", "binder_linux 200704 0 - Live 0x0\n");
        write("/sys/module/binder_linux/parameters/devices", "anbox-binder\n");
        Finding finding = last("/dev/binder");
        assertThat(finding.exit()).isEqualTo(Exit.NO_DEVICE);
        assertThat(finding.remedy().getFirst()).startsWith("echo options binder_linux devices=anbox-binder,binder |");
    }

    @Test
    void missingFeaturesAreANoteAndNoFailure() throws IOException {
        mountBinderFs();
        write("/dev/binderfs/features/oneway_spam_detection", "1\n");
        Finding finding = DeviceChecks.features(host);
        assertThat(finding.isFailure()).isFalse();
        assertThat(finding.detail()).isEqualTo("oneway_spam_detection; no extended_error, freeze_notification");
    }

    @Test
    void recognisesWaydroidAnboxAndRedroid() throws IOException {
        write("/proc/filesystems", "nodev\tbinder\n");
        write("/proc/self/mounts", "none /var/snap/anbox/common/binderfs binder rw 0 0\n");
        write("/var/snap/anbox/common/binderfs/binder0", "");
        write("/var/lib/waydroid/waydroid.cfg", "[waydroid]\nbinder = binder\n");
        for (String name : new String[] {"binder", "hwbinder", "puddlejumper", "null"}) write("/dev/" + name, "");
        write("/proc/41/cmdline", "/init\0qemu=1\0androidboot.hardware=redroid\0");
        write("/proc/1/cmdline", "/sbin/init\0");

        assertThat(KnownDevices.find(host))
                .containsExactly(
                        new Device("/dev/binder", "Waydroid"),
                        new Device("/dev/hwbinder", null),
                        new Device("/dev/puddlejumper", "Waydroid"),
                        new Device("/var/snap/anbox/common/binderfs/binder0", "Anbox"),
                        new Device("/proc/41/root/dev/binderfs/binder", "redroid"));
        assertThat(DoctorCommand.report(List.of(), KnownDevices.find(host)))
                .contains("To reach redroid: jbinder list --device /proc/41/root/dev/binderfs/binder");
    }

    @Test
    void aRedroidsDeviceIsTheOneThatExistsInsideIt() throws IOException {
        for (String pid : List.of("41", "42"))
            write("/proc/" + pid + "/cmdline", "/init\0androidboot.hardware=redroid\0");
        write("/proc/41/root/dev/binder", "");
        Files.createDirectory(host.path("/proc/41/root/dev/binderfs"));
        write("/proc/42/root/dev/binderfs/binder", "");
        Files.createSymbolicLink(host.path("/proc/42/root/dev/binder"), Path.of("/dev/binderfs/binder"));

        assertThat(KnownDevices.find(host))
                .map(Device::path)
                .containsExactly("/proc/41/root/dev/binder", "/proc/42/root/dev/binderfs/binder");
    }

    @Test
    void waydroidsHwbinderIsNamed() throws IOException {
        for (String name : List.of("binder", "hwbinder", "vndbinder")) write("/dev/anbox-" + name, "");

        assertThat(DoctorCommand.report(List.of(), KnownDevices.find(host)).lines())
                .filteredOn(line -> !line.isEmpty())
                .containsExactly(
                        "To reach Waydroid: jbinder list --device /dev/anbox-binder",
                        "To reach Waydroid's HIDL services: jbinder list --device /dev/anbox-hwbinder");
    }

    @Test
    void theDriversFilesComeFromDebugFsWhenBinderFsHasNone() throws IOException {
        write("/sys/module/binder_linux/parameters/devices", "binder\n");
        assertThatThrownBy(() -> DriverFiles.find(host)).hasMessageContaining("sudo mount -t debugfs");
        write("/proc/self/mounts", "binder /dev/binderfs binder rw 0 0\nnone /sys/kernel/debug debugfs rw 0 0\n");
        write("/sys/kernel/debug/binder/state", "binder state:\n");
        assertThat(DriverFiles.find(host).folder()).isEqualTo(host.path("/sys/kernel/debug/binder"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            /system/bin/servicemanager /dev/binder                      | servicemanager
            /opt/jdk/bin/java -cp a.jar:b.jar -Xmx1g demo.Server 1      | Server
            java -jar /srv/shop-1.2.jar                                 | shop-1.2.jar
            java -p lib -m shop/demo.Shop                               | Shop
            java @options -cp lib io.jbinder.cli.Main servicemanager    | jbinder servicemanager
            """)
    void aProcessIsNamedAfterWhatItRuns(String command, String name) throws IOException {
        write("/proc/self/status", "");
        write("/proc/9/cmdline", command.replace(' ', '\0') + '\0');
        assertThat(new ProcessNames(host).of(9)).isEqualTo(name);
    }

    @Test
    void inAnotherPidNamespaceNoNameIsBetterThanAWrongOne() throws IOException {
        write("/proc/9/cmdline", "bash\0");
        Files.createDirectories(host.path("/proc/self/ns"));
        Files.createSymbolicLink(host.path("/proc/self/ns/pid"), Path.of("pid:[4026532200]"));
        assertThat(new ProcessNames(host).label(9)).isEqualTo("[9@host]");
    }
}
