package io.jbinder.system.setup;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Binder;
import io.jbinder.servicemanager.ServiceManagerDaemon;
import io.jbinder.testkit.BinderExtension;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The test kit on a kernel without binderfs, while someone else has the pool's first device. */
@Tag("stock")
class DevicePoolTest {
    private static ServiceManagerDaemon other;

    @RegisterExtension
    final BinderExtension binder = new BinderExtension();

    @BeforeAll
    static void takeTheFirstDevice() {
        other = ServiceManagerDaemon.builder()
                .device(Path.of("/dev/jbinder-test0"))
                .start();
    }

    @AfterAll
    static void giveItBack() {
        other.close();
    }

    @RepeatedTest(2)
    void eachTestGetsAFreeDeviceWithAnEmptyManager() {
        assertThat(binder.device()).isNotEqualTo(other.device()).asString().startsWith("/dev/jbinder-test");
        assertThat(binder.open().serviceManager().listServices()).containsExactly("manager");

        binder.open().serviceManager().addService("left", new Binder());
        assertThat(binder.open().serviceManager().listServices()).contains("left");
    }
}
