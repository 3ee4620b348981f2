package io.jbinder.system.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.BinderException;
import io.jbinder.BinderFs;
import io.jbinder.ProcessState;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BinderFsTest {
    @Test
    void devicesAreCreatedListedAndRemoved(@TempDir Path temporary) throws Exception {
        Path folder = temporary.resolve("new folder");
        assertThatThrownBy(() -> BinderFs.at(folder)).hasMessageContaining("No binderfs is mounted");
        BinderFs binderFs = BinderFs.mount(folder);
        try {
            Path device = binderFs.createDevice("any name", 0600);
            assertThat(BinderFs.mount(folder).createDevice("any name", 0660)).isEqualTo(device);
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(device)))
                    .isEqualTo("rw-rw----");
            assertThat(binderFs.devices()).contains(device).doesNotContain(folder.resolve("binder-control"));
            assertThat(binderFs.features()).contains("extended_error", "freeze_notification", "oneway_spam_detection");
            assertThat(BinderFs.find()).isPresent();
            ProcessState.open(device).close();

            assertThat(binderFs.removeDevice("any name")).isTrue();
            assertThat(binderFs.removeDevice("any name")).isFalse();
            assertThatThrownBy(() -> ProcessState.open(device))
                    .isInstanceOfSatisfying(
                            BinderException.class,
                            thrown -> assertThat(thrown.reason()).isEqualTo(BinderException.Reason.NO_DEVICE));
            for (String name : new String[] {"", "../x", "binder-control", "x".repeat(256)}) {
                assertThatThrownBy(() -> binderFs.createDevice(name, 0600))
                        .isInstanceOf(IllegalArgumentException.class);
                assertThatThrownBy(() -> binderFs.removeDevice(name)).isInstanceOf(IllegalArgumentException.class);
            }
        } finally {
            new ProcessBuilder("umount", "--lazy", folder.toString()).start().waitFor();
        }
    }

    /** To this kernel a made-up option is what stats=global is to one before Linux 5.4. */
    @Test
    void anOptionThatTheKernelDoesNotKnowIsLeftOut(@TempDir Path folder) throws Exception {
        Method mount = BinderFs.class.getDeclaredMethod("mount", Path.class, String.class);
        mount.setAccessible(true);
        BinderFs binderFs = (BinderFs) mount.invoke(null, folder, "novelty=global");
        try {
            ProcessState.open(binderFs.createDevice("plain", 0600)).close();
            assertThat(folder.resolve("binder_logs")).doesNotExist();
        } finally {
            new ProcessBuilder("umount", "--lazy", folder.toString()).start().waitFor();
        }
    }

    @Test
    void anotherKindOfDeviceIsRefused() {
        assertThatThrownBy(() -> ProcessState.open(Path.of("/dev/null"))).hasMessageContaining("not a binder device");
    }
}
