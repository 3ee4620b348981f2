package io.jbinder.system.manager;

import static io.jbinder.system.manager.DialectTest.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.BinderException.Reason;
import io.jbinder.ProcessState;
import io.jbinder.ServiceManager;
import io.jbinder.servicemanager.ServiceManagerDaemon;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Launcher;
import io.jbinder.system.support.Wait;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The daemon as a process, with clients of other uids that call through Android 14's own proxy. */
class DaemonProcessTest {
    private static final int SIGHUP = 1;
    private static final int SIGTERM = 15;

    @RegisterExtension
    static final Lab lab = new Lab();

    @TempDir
    static Path folder;

    private static Child daemon;
    private static Child systemd;

    @AutoClose
    private final ProcessState process = lab.open();

    @BeforeAll
    static void startAsSystemdAndNohupWould() throws IOException {
        Files.writeString(folder.resolve("policy"), "version 1\n");
        String socket = folder.resolve("notify").toString();
        systemd = lab.cpp("a14", "notify_socket", socket);
        systemd.awaitLine("listening");
        List<String> command = new ArrayList<>(List.of("NOTIFY_SOCKET=" + socket, "nohup"));
        command.addAll(Launcher.javaCommand(ServiceManagerDaemon.class.getName()));
        command.addAll(List.of("--policy", folder.resolve("policy").toString()));
        daemon = lab.start("env", command.toArray(String[]::new));
        daemon.awaitLine("servicemanager ready on /dev/binder (Android 14)");
    }

    @AfterAll
    static void stopsCleanlyOnSigterm() {
        daemon.signal(SIGTERM);

        assertThat(daemon.waitFor()).as(daemon.toString()).isZero();
        assertThat(daemon.output()).doesNotContain("Exception", "WARNING");
    }

    private static void usePolicy(String rules) throws IOException {
        Files.writeString(folder.resolve("policy"), "version 1\n" + rules);
        daemon.signal(SIGHUP);
        daemon.awaitLine("policy reloaded");
    }

    private static Child user(int uid) {
        return lab.cpp("a14", "manager_client", Integer.toString(uid));
    }

    private static String ask(Child client, String command) {
        client.send(command);
        return client.awaitLine("= ").substring(2);
    }

    @Test
    void tellsSystemdThatItIsReady() {
        assertThat(systemd.awaitLine("message ")).isEqualTo("message READY=1");
    }

    @Test
    void withoutAPolicyOnlyRootAndTheManagersUserAdd() {
        Launcher device = lab.on(lab.newDevice());
        // The capability lets that user read the class path, wherever it is.
        List<String> command = new ArrayList<>(
                List.of("--reuid=1001", "--inh-caps=+dac_read_search", "--ambient-caps=+dac_read_search"));
        command.addAll(Launcher.javaCommand(ServiceManagerDaemon.class.getName()));
        device.start("setpriv", command.toArray(String[]::new)).awaitLine("ready");
        Child other = device.cpp("a14", "manager_client", "1002");

        assertThat(ask(other, "add permission"))
                .startsWith("-1 refused: uid 1002 may not add")
                .endsWith("allow add user:1002 permission");
        assertThat(ask(device.cpp("a14", "manager_client", "1001"), "add own")).isEqualTo("ok");
        assertThat(ask(device.cpp("a14", "manager_client", "0"), "add roots")).isEqualTo("ok");
        assertThat(ask(other, "check own")).isEqualTo("ok found");
        assertThat(ask(other, "list")).isEqualTo("ok manager own roots");
    }

    @Test
    void whereEveryoneMayAddOnlyTheOwnerOrRootReplaces() throws IOException {
        Path device = lab.newDevice();
        Path open = Files.writeString(folder.resolve("open"), "version 1\nallow add,find,list user:* *\n");
        try (var _ = ServiceManagerDaemon.builder()
                .device(device)
                .policy(open)
                .log(line -> {})
                .start()) {
            Child owner = lab.on(device).cpp("a14", "manager_client", "1001");
            Child other = lab.on(device).cpp("a14", "manager_client", "20002");
            Child root = lab.on(device).cpp("a14", "manager_client", "0");

            assertThat(ask(owner, "add a")).isEqualTo("ok");
            assertThat(ask(other, "add b")).isEqualTo("ok");
            assertThat(ask(other, "add a"))
                    .startsWith("-1 refused: uid 20002 may not replace \"a\": it belongs to uid 1001");
            assertThat(ask(other, "add manager")).startsWith("-1 ");
            assertThat(ask(other, "check a")).isEqualTo("ok found");
            assertThat(ask(owner, "add a")).isEqualTo("ok");
            assertThat(ask(root, "add b")).isEqualTo("ok");
            long self = ProcessHandle.current().pid();
            assertThat(ask(other, "debug"))
                    .isEqualTo("ok a:%d b:%d manager:%d".formatted(owner.pid(), root.pid(), self));
            assertFails(
                    Reason.MANAGER_RUNNING,
                    device.toString(),
                    () -> ServiceManagerDaemon.builder().device(device).start());
            assertFails(
                    Reason.OTHER,
                    "its own process",
                    () -> lab.open(device).serviceManager().listServices());
        }
    }

    @Test
    void thePolicyGrantsByUserGroupAndName() throws IOException {
        // On every distribution uid 1 has an account whose group is 1.
        usePolicy("""
                allow add user:1001 media.*
                allow add,replace group:1 media.shared
                deny find,list user:1002 media.secret
                allow find,list user:1001-1002 media.*
                """);
        Child media = user(1001);
        Child reader = user(1002);
        Child member = user(1);

        assertThat(ask(reader, "watch media.shared")).isEqualTo("ok");
        assertThat(ask(media, "add media.shared")).isEqualTo("ok");
        assertThat(ask(media, "add media.secret")).isEqualTo("ok");
        assertThat(ask(member, "add media.shared")).isEqualTo("ok");
        assertThat(ask(reader, "check media.shared")).isEqualTo("ok found");
        assertThat(ask(reader, "list")).isEqualTo("ok media.shared");
        reader.awaitLine("registered media.shared");

        assertThat(ask(media, "add phone")).startsWith("-1 ");
        assertThat(daemon.awaitLine("\"phone\""))
                .matches("refused: uid 1001 may not add \"phone\": no rule in .* allows it");
        assertThat(ask(reader, "check media.secret")).isEqualTo("ok null");
        assertThat(daemon.awaitLine("uid 1002 may not find")).endsWith("denied by " + folder.resolve("policy") + ":4");
        assertThat(ask(reader, "watch media.secret")).startsWith("-1 ");
        assertThat(ask(member, "list")).startsWith("-1 ");
        assertThat(ask(member, "add \033[2J")).startsWith("-1 ");
        daemon.awaitLine("uid 1 may not add \"\\u001b[2J\"");

        process.startThreadPool();
        ServiceManager root = process.serviceManager();
        assertThatThrownBy(() -> root.addService("a", new Binder()))
                .isInstanceOf(SecurityException.class)
                .hasMessageContaining("no rule in");
        assertThatThrownBy(() -> root.waitForService("media.shared", Wait.PATIENCE))
                .isInstanceOf(SecurityException.class)
                .hasMessageContaining("uid 0 may not find");
    }

    @Test
    void aBadFileLeavesTheOldRules() throws IOException {
        usePolicy("allow add user:1001 old.*");
        Files.writeString(folder.resolve("policy"), "version 1\nallow add user:1001 new.*\nalow add user:1 x");

        daemon.signal(SIGHUP);

        daemon.awaitLine("policy:3: expected allow, deny or declare, but found \"alow\"");
        daemon.awaitLine("the old rules stay");
        Child client = user(1001);
        assertThat(ask(client, "add old.a")).isEqualTo("ok");
        assertThat(ask(client, "add new.a")).startsWith("-1 ");
    }

    @Test
    void declaredNamesComeFromThePolicy() throws IOException {
        usePolicy("""
                deny find user:1001 a.IFoo/hidden b.*
                allow find user:* *
                declare a.IFoo/one apex:com.foo inet:192.0.2.1:4000
                declare a.IFoo/hidden apex:com.foo
                declare a.IFoo/two
                declare b.IBar/one
                """);
        Child client = user(1001);

        assertThat(ask(client, "declared a.IFoo/two")).isEqualTo("ok true");
        assertThat(ask(client, "declared a.IFoo/three")).isEqualTo("ok false");
        assertThat(ask(client, "instances a.IFoo")).isEqualTo("ok one two");
        assertThat(ask(client, "instances b.IBar")).startsWith("-1 ");
        assertThat(ask(client, "apex a.IFoo/one")).isEqualTo("ok com.foo");
        assertThat(ask(client, "updatable com.foo")).isEqualTo("ok a.IFoo/one");
        assertThat(ask(client, "connection a.IFoo/one")).isEqualTo("ok 192.0.2.1:4000");
        assertThat(ask(client, "connection a.IFoo/two")).isEqualTo("ok null");
        ServiceManager root = process.serviceManager();
        assertThat(root.isDeclared("b.IBar/one")).isTrue();
        assertThat(root.getDeclaredInstances("a.IFoo")).containsExactly("hidden", "one", "two");
    }

    @Test
    void anIsolatedUidFindsOnlyWhatAllowsIt() throws IOException {
        usePolicy("allow add,find user:* *");
        process.startThreadPool();
        process.serviceManager().addService("open", new Binder(), true, 8);
        process.serviceManager().addService("closed", new Binder());
        Child isolated = user(1_099_000);

        assertThat(ask(isolated, "check open")).isEqualTo("ok found");
        assertThat(ask(isolated, "check closed")).isEqualTo("ok null");
        assertThat(ask(isolated, "watch open")).startsWith("-1 ");
        daemon.awaitLine("without allowIsolated");
    }

    @Test
    @Tag("slow")
    void tenThousandNamesWorkAndGoWithTheirProcess() throws IOException {
        usePolicy("allow add,find,list user:* many.*");
        Child filler = user(1003);
        ServiceManager manager = process.serviceManager();

        for (int part = 0; part < 20; part++) {
            assertThat(ask(filler, "fill many." + part + ". 500")).isEqualTo("ok");
        }
        assertThat(manager.listServices()).hasSize(10_000);
        assertThat(manager.waitForService("many.19.499", Duration.ZERO)).isNotNull();

        filler.kill();
        Wait.until("the names are gone", () -> manager.listServices().isEmpty());
    }
}
