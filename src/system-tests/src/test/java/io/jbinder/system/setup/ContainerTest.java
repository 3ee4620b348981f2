package io.jbinder.system.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.WireFormat;
import io.jbinder.testkit.BinderContainer;
import io.jbinder.testkit.BinderExtension;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.testcontainers.containers.BindMode;
import org.testcontainers.images.builder.ImageFromDockerfile;

/** Containers made from ci/Dockerfile, on the Docker daemon and base image of ci/with-docker. */
@Tag("docker")
class ContainerTest {
    private static final Duration PATIENCE = Duration.ofMinutes(5);

    /** With both compilers a JVM can crash on several emulated CPUs; see docs/troubleshooting.md. */
    private static final String ONE_COMPILER = "-XX:TieredStopAtLevel=1";

    private static final Future<String> IMAGE = new ImageFromDockerfile("jbinder-ci", false)
            .withFileFromPath("Dockerfile", Outcome.CHECKOUT.resolve("ci/Dockerfile"))
            .withBuildArg("BASE", "jbinder-base")
            .withBuildArg("PACKAGES", "")
            .withBuildImageCmdModifier(build -> build.withNetworkMode("none"));

    private static BinderContainer container() {
        return new BinderContainer(IMAGE).withNetworkMode("none").withStartupTimeout(PATIENCE);
    }

    private static void runToSuccess(BinderContainer container) {
        container.start();
        int status = container
                .getDockerClient()
                .waitContainerCmd(container.getContainerId())
                .start()
                .awaitStatusCode();
        assertThat(status).as(container::getLogs).isZero();
    }

    @Test
    void callsAreServedInAContainer() throws Exception {
        runInAContainer("serving", "io.jbinder.system.core.ServingTest");
    }

    @Test
    @Tag("slow")
    void theCoreKernelTestsPassInAContainer() throws Exception {
        runInAContainer("core", "io.jbinder.system.core.*");
    }

    private static void runInAContainer(String name, String tests) throws Exception {
        String checkout = Outcome.CHECKOUT.toString();
        String peers = System.getenv("JBINDER_PEERS");
        // scripts/test counts these reports with the suite's own.
        Path reports = Files.createDirectories(Outcome.CHECKOUT.resolve("target/test-reports/docker/" + name));
        try (BinderContainer container = container()
                .withFileSystemBind(checkout, checkout, BindMode.READ_WRITE)
                .withFileSystemBind(peers, peers, BindMode.READ_ONLY)
                .withWorkingDirectory(checkout)
                .withEnv("JBINDER_PEERS", peers)
                .withLogConsumer(frame -> System.out.print(frame.getUtf8String().indent(4)))
                .withJava(
                        "@" + System.getProperty("jbinder.test.jvm"),
                        Suite.class.getName(),
                        reports.toString(),
                        "!(oracle | host | stock | docker | slow)",
                        tests)) {
            runToSuccess(container);
        }
        assertThat(reports).isDirectoryContaining("glob:**/TEST-*.xml");
    }

    @Test
    void aContainerHasItsOwnDeviceAndManager() {
        try (BinderContainer container =
                container().withServiceManager(WireFormat.parse("11")).withJava(ONE_COMPILER, Lister.class.getName())) {
            runToSuccess(container);
            assertThat(container.getLogs()).contains("Android 11 has [manager]");
        }
    }

    @Test
    void aMissingDeviceIsRefused() {
        try (BinderContainer container = container()) {
            assertThatThrownBy(() -> container.withDevice(Path.of("/dev/absent")))
                    .hasMessage("There is no device /dev/absent");
        }
    }

    @Test
    void withBinderTakesAContainerWhereUserNamespacesAreForbidden(@TempDir Path folder) throws Exception {
        // What follows changes the machine, which must be a guest that is thrown away.
        assertThat(System.getenv("DOCKER_CONFIG")).as("run by ci/with-docker").isEqualTo("/run/docker-client");
        Outcome outcome = Outcome.runIn(ScriptsCopy.in(folder), "sh", "-c", """
                echo 0 >/proc/sys/user/max_user_namespaces; chgrp 1234 /run/docker.sock
                stat -Lc %d /dev/binder
                """ + ScriptsCopy.AS_USER + """
                 scripts/with-binder sh -c 'stat -Lc %d /dev/binder; id -u; exec 3<>/dev/binder; exit 7'""");

        assertThat(outcome.expect(7).err())
                .contains("Cannot use the host's binderfs", "Binder comes from a privileged container");
        assertThat(outcome.out().lines()).hasSize(3).doesNotHaveDuplicates().endsWith("1234");
    }

    @Nested
    class OnASharedDevice {
        @RegisterExtension
        final BinderExtension binder = new BinderExtension();

        @Test
        void oneContainerCallsAnother() {
            try (BinderContainer server =
                            container().withDevice(binder.device()).withJava(ONE_COMPILER, Server.class.getName());
                    BinderContainer client =
                            container().withDevice(binder.device()).withJava(ONE_COMPILER, Client.class.getName())) {
                server.start();
                runToSuccess(client);

                assertThat(client.getLogs())
                        .contains("answered by " + server.getContainerId().substring(0, 12));
                assertThat(binder.open().serviceManager().listServices()).contains("hostname");
            }
        }
    }

    static final class Lister {
        public static void main(String[] args) {
            ProcessState process = ProcessState.self();
            System.out.println("Android " + process.format() + " has "
                    + process.serviceManager().listServices());
        }
    }

    static final class Server {
        public static void main(String[] args) {
            ProcessState.self().serviceManager().addService("hostname", new Binder(System.getenv("HOSTNAME")));
            ProcessState.self().joinThreadPool();
        }
    }

    static final class Client {
        public static void main(String[] args) throws Exception {
            IBinder server = ProcessState.self().serviceManager().waitForService("hostname", Duration.ofMinutes(5));
            System.out.println("answered by " + server.getInterfaceDescriptor());
        }
    }
}
