package io.jbinder.android.internal.device;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Mock-ups of hosts, with plain files for the device nodes. */
class ContainersTest {
    @TempDir
    Path host;

    private Path file(String name, String text) throws IOException {
        Path file = host.resolve(name);
        Files.createDirectories(file.getParent());
        return Files.writeString(file, text);
    }

    @Test
    void waydroidIsFoundByItsOwnDeviceWhileItsImageIsMounted() throws IOException {
        Path device = file("dev/binderfs/anbox-binder", "");
        Path link = Files.createSymbolicLink(host.resolve("dev/anbox-binder"), device);
        file("var/lib/waydroid/waydroid.cfg", "[waydroid]\nvndbinder = binder\nbinder = anbox-binder\n");
        assertThat(Containers.rootOf(host, link)).isNull();
        file("var/lib/waydroid/rootfs/system/framework/framework.jar", "");
        assertThat(Containers.rootOf(host, link)).isEqualTo(host.resolve("var/lib/waydroid/rootfs"));
        assertThat(Containers.rootOf(host, device)).isEqualTo(host.resolve("var/lib/waydroid/rootfs"));
        assertThat(Containers.rootOf(host, file("dev/binder", ""))).isNull();
    }

    @Test
    void aLinkInAContainerNeverLeadsOutOfIt() throws IOException {
        file("proc/self/status", "");
        Path hosts = file("dev/binderfs/binder", "");
        Path root = host.resolve("proc/70/root");
        file("proc/70/root/system/framework/framework.jar", "");
        Path link = Files.createDirectory(root.resolve("dev")).resolve("binder");
        for (Path target : List.of(hosts, Path.of("../../../../dev/binderfs/binder"), Path.of("binder"))) {
            Files.createSymbolicLink(link, target);
            assertThat(Containers.rootOf(host, hosts)).as("%s", target).isNull();
            Files.delete(link);
        }
        Path own = file("proc/70/root/mnt/devices/binder", "");
        Files.createSymbolicLink(link, Path.of("/mnt/./devices/../devices/binder"));
        assertThat(Containers.rootOf(host, own)).isEqualTo(root);
    }

    @Test
    void eachRedroidIsFoundByItsOwnDevice() throws IOException {
        file("proc/self/status", "");
        Path first = file("proc/70/root/dev/binderfs/binder", "");
        file("proc/70/root/system/framework/framework.jar", "");
        Path shared = file("dev/binder", "");
        file("proc/80/root/system/framework/framework.jar", "");
        Files.createLink(Files.createDirectory(host.resolve("proc/80/root/dev")).resolve("binder"), shared);
        Path noAndroid = file("proc/90/root/dev/binder", "");
        assertThat(Containers.rootOf(host, first)).isEqualTo(host.resolve("proc/70/root"));
        assertThat(Containers.rootOf(host, shared)).isEqualTo(host.resolve("proc/80/root"));
        assertThat(Containers.rootOf(host, noAndroid)).isNull();
    }
}
