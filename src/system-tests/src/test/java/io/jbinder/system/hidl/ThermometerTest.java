package io.jbinder.system.hidl;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.examples.Thermometer;
import io.jbinder.examples.Thermometer.Reading;
import io.jbinder.examples.ThermometerClient;
import io.jbinder.hidl.HwProcessState;
import io.jbinder.hidl.IHwBinder;
import io.jbinder.testkit.HwBinderExtension;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** The example HAL, tested as a user would with the test kit. */
@ExtendWith(HwBinderExtension.class)
class ThermometerTest {
    @Test
    void theClientReadsTheHal(HwProcessState server, HwProcessState client) throws Exception {
        server.serviceManager().addService("default", new Thermometer());
        server.startThreadPool();

        IHwBinder thermometer = client.serviceManager().getService(Thermometer.INTERFACE, "default");

        assertThat(thermometer).isNotInstanceOf(Thermometer.class);
        assertThat(ThermometerClient.read(thermometer, "cpu"))
                .containsExactly(new Reading("cpu0", 41f), new Reading("cpu1", 43.25f));
        assertThat(ThermometerClient.read(thermometer, "gpu")).isEmpty();
    }
}
