package io.jbinder.system.testkit;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;

import io.jbinder.Binder;
import io.jbinder.BinderException;
import io.jbinder.DeadObjectException;
import io.jbinder.Deadline;
import io.jbinder.TransactionTimeoutException;
import io.jbinder.system.setup.Outcome;
import io.jbinder.system.support.Wait;
import io.jbinder.testkit.BinderExtension;
import io.jbinder.testkit.ServiceLauncher;
import io.jbinder.testkit.ServiceProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;

@Tag("host")
class SocketLauncherTest {
    @RegisterExtension
    static final BinderExtension binder = new BinderExtension().overSocket();

    @Test
    void aServiceHasItsOwnPidOptionsAndOutput(ServiceLauncher launcher) throws Exception {
        try (Printed printed = new Printed()) {
            ServiceProcess service = launcher.service(Probe.Noisy.class)
                    .name("probe")
                    .jvmOptions("-Dcolour=deep red")
                    .start();
            IProbe probe = service.proxy(IProbe.class);

            assertThat(service.pid()).isNotEqualTo(ProcessHandle.current().pid());
            assertThat(probe.askAbout(new Probe())).startsWith((int) service.pid());
            assertThat(probe.property("colour")).isEqualTo("deep red");
            probe.print("Grüße");
            printed.await("probe: Grüße");
            assertThat(printed.text()).isEqualTo("probe: an unfinished line\nprobe: Grüße\n");
        }
    }

    @Test
    void aServiceIsFrozenKilledAndRestarted(ServiceLauncher launcher) throws Exception {
        ServiceProcess service = launcher.start(Probe.class);
        IProbe probe = service.proxy(IProbe.class);
        service.freeze();
        try (var _ = Deadline.after(Duration.ofMillis(300))) {
            assertThatThrownBy(probe::caller).isInstanceOf(TransactionTimeoutException.class);
        }
        service.unfreeze();
        launcher.restartManager();
        assertThat(probe.caller()).startsWith((int) ProcessHandle.current().pid());

        CountDownLatch died = new CountDownLatch(1);
        service.binder().linkToDeath(died::countDown, 0);
        service.kill();
        assertThat(service.isAlive()).isFalse();
        assertThatThrownBy(probe::caller).isInstanceOf(DeadObjectException.class);
        assertThat(died.await(Wait.PATIENCE.toSeconds(), SECONDS)).isTrue();
        assertThatThrownBy(service::freeze).hasMessageContaining("has ended");

        service.restart();
        assertThat(service.proxy(IProbe.class).askAbout(new Probe())).startsWith((int) service.pid());
        assertThat(probe.asBinder().isBinderAlive()).isFalse();
    }

    @Test
    void onlyRootChoosesTheUid(ServiceLauncher launcher) throws Exception {
        ServiceLauncher.Builder service = launcher.service(Probe.class);
        if (System.getProperty("user.name").equals("root")) {
            assertThat(service.uid(10123).start().proxy(IProbe.class).askAbout(new Probe()))
                    .endsWith(10123);
        } else {
            assertThatThrownBy(() -> service.uid(10123)).hasMessageContaining("Only root");
        }
    }

    @Test
    void whatCannotStartSaysWhy(ServiceLauncher launcher) {
        assertThatThrownBy(() -> launcher.start(String.class)).hasMessageContaining("neither a Binder");
        assertThatThrownBy(() -> launcher.start(IProbe.Stub.class)).hasMessageContaining("abstract");
        assertThatThrownBy(() -> launcher.start(new Binder() {}.getClass())).hasMessageContaining("inner class");
        try (var _ = new Printed()) {
            assertThatThrownBy(() -> launcher.start(Probe.Broken.class))
                    .isInstanceOf(BinderException.class)
                    .hasMessageContainingAll("it ended", "IllegalStateException: no database");
        }
    }

    /** A user's test, which goes wrong while its service is frozen. */
    @ExtendWith(BinderExtension.class)
    static class Failing {
        @Test
        void fails(ServiceLauncher launcher) throws Exception {
            ServiceProcess service = launcher.start(Probe.class);
            System.out.println("pid " + service.pid());
            boolean dies = Boolean.getBoolean("dies");
            if (!dies) System.out.println("pid " + service.proxy(IProbe.class).startProgram());
            service.freeze();
            if (dies) Runtime.getRuntime().halt(3);
            throw new AssertionError();
        }

        /** Looks before this JVM ends, which would take the services with it. */
        public static void main(String[] args) {
            var listener = new SummaryGeneratingListener();
            LauncherFactory.create()
                    .execute(
                            LauncherDiscoveryRequestBuilder.request()
                                    .selectors(selectClass(Failing.class))
                                    .build(),
                            listener);
            System.out.println(listener.getSummary().getTestsFailedCount() + " failed, "
                    + ProcessHandle.current().children().count() + " left");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void nothingOutlivesATestThatFailsOrDies(boolean dies) throws Exception {
        String out = Outcome.run(
                        Path.of(System.getProperty("java.home"), "bin/java"),
                        "@" + System.getProperty("jbinder.test.jvm"),
                        "-XX:TieredStopAtLevel=1",
                        "-Djbinder.testkit.transport=socket",
                        "-Ddies=" + dies,
                        "-cp",
                        System.getProperty("java.class.path"),
                        Failing.class.getName())
                .expect(dies ? 3 : 0)
                .out();

        if (!dies) assertThat(out).contains("1 failed, 0 left");
        List<String> pids = Pattern.compile("pid (\\d+)")
                .matcher(out)
                .results()
                .map(found -> found.group(1))
                .toList();
        assertThat(pids).hasSize(dies ? 1 : 2);
        Wait.until(pids + " have ended", () -> pids.stream().allMatch(SocketLauncherTest::hasEnded));
    }

    /** An orphan stays a zombie where process 1 reaps none. */
    private static boolean hasEnded(String pid) {
        try {
            return Files.readString(Path.of("/proc", pid, "stat")).contains(") Z ");
        } catch (IOException gone) {
            return true;
        }
    }
}
