package io.jbinder.system.testkit;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.DeadObjectException;
import io.jbinder.FrozenObjectException;
import io.jbinder.ProcessState;
import io.jbinder.system.support.Wait;
import io.jbinder.testkit.BinderExtension;
import io.jbinder.testkit.ServiceLauncher;
import io.jbinder.testkit.ServiceProcess;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** What is particular to the driver. A JVM is slow to start here, so {@link SocketLauncherTest} has the rest. */
@ExtendWith(BinderExtension.class)
class ServiceLauncherTest {
    @Test
    void anotherUsersServiceIsFrozenAndKilled(ServiceLauncher launcher) throws Exception {
        ServiceProcess service = launcher.service(Probe.class).uid(10123).start();
        IProbe probe = service.proxy(IProbe.class);
        assertThat(probe.askAbout(new Probe())).containsExactly((int) service.pid(), 10123);

        try (Printed printed = new Printed()) {
            service.freeze();
            assertThatThrownBy(probe::caller).isInstanceOf(FrozenObjectException.class);
            probe.print("queued");
            service.unfreeze();
            printed.await(service.name() + ": queued");
        }
        assertThat(probe.caller()).containsExactly((int) ProcessHandle.current().pid(), 0);

        CountDownLatch died = new CountDownLatch(1);
        service.binder().linkToDeath(died::countDown, 0);
        service.freeze();
        service.kill();
        assertThat(died.await(Wait.PATIENCE.toSeconds(), SECONDS)).isTrue();
        assertThatThrownBy(probe::caller).isInstanceOf(DeadObjectException.class);
    }

    @Test
    @Tag("slow")
    void aNameOutlivesTheManagerAndTheService(ServiceLauncher launcher, ProcessState client) throws Exception {
        ServiceProcess service = launcher.service(Probe.class).name("probe").start();
        client.serviceManager().addService("not.kept", new Probe());

        launcher.restartManager();
        assertThat(client.serviceManager().listServices()).containsExactly("manager", "probe");
        assertThat(service.binder().pingBinder()).isTrue();

        long first = service.pid();
        service.restart();
        IProbe found = IProbe.Stub.asInterface(client.serviceManager().checkService("probe"));
        assertThat((long) found.askAbout(new Probe())[0])
                .isEqualTo(service.pid())
                .isNotEqualTo(first);
    }
}
