package io.jbinder.system.android;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.jbinder.Binder;
import io.jbinder.ProcessState;
import io.jbinder.ServiceManager;
import io.jbinder.system.support.Lab;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Android 14's servicemanager, and a stable service under a name that no VINTF manifest can declare. */
class StableServiceTest {
    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void itIsRefusedUntilItIsDowngraded() {
        lab.androidManager("a14");
        ProcessState process = lab.open();
        process.startThreadPool();
        ServiceManager manager = process.serviceManager();
        Binder system = stable();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> manager.addService("system", system))
                .withMessageContainingAll("forceDowngradeToSystemStability", "forceDowngradeToVendorStability");

        system.forceDowngradeToSystemStability();
        manager.addService("system", system);
        Binder vendor = stable();
        vendor.forceDowngradeToVendorStability();
        manager.addService("vendor", vendor);
        assertThat(lab.peer("a14", "service", "list").succeed()).contains("system: [a.IStable]", "vendor: [");
    }

    private static Binder stable() {
        Binder binder = new Binder("a.IStable");
        binder.markVintfStability();
        return binder;
    }
}
