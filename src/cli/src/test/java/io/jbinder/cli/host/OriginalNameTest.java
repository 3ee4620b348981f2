package io.jbinder.cli.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OriginalNameTest {
    @Test
    void aDeviceThatIsMountedUnderAnotherNameKeepsItsOwn(@TempDir Path root) throws IOException {
        Files.writeString(Files.createDirectories(root.resolve("proc/self")).resolve("mountinfo"), """
                30 25 0:28 / /dev/binderfs rw - binder binder rw
                31 25 0:28 /covered /dev/binder rw - binder binder rw
                32 31 0:28 /my\\040shop /dev/binder rw - binder binder rw
                33 25 0:28 /gone//deleted /dev/hwbinder rw - binder binder rw
                """);
        Host host = new Host(root);

        assertThat(host.originalName(Path.of("/dev/binder"))).isEqualTo("my shop");
        assertThat(host.originalName(Path.of("/dev/hwbinder"))).isEqualTo("gone");
        assertThat(host.originalName(Path.of("/dev/binderfs/other"))).isEqualTo("other");
    }
}
