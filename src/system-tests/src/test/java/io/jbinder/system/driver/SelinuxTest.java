package io.jbinder.system.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.BinderStatusException;
import io.jbinder.IBinder;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.ProcessState;
import io.jbinder.system.core.Calls;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Linux;
import io.jbinder.system.support.Wait;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Enforcing SELinux, on both drivers. A policy stays until the guest stops, so the tests that follow have contexts. */
@Tag("stock")
@Tag("rust")
class SelinuxTest {
    private static final Path SELINUXFS = Path.of("/sys/fs/selinux");
    private static final String PEERS = System.getenv("JBINDER_PEERS") + "/a14/";

    private static boolean loaded;

    @RegisterExtension
    final Lab lab = new Lab();

    private ProcessState process;

    @BeforeAll
    static void enforce(@TempDir Path folder) throws Exception {
        assertThat(Path.of("/run/job/run"))
                .as("a guest of ours, whose policy may be replaced")
                .exists();
        Path source = Path.of(System.getProperty("jbinder.root"), "src/system-tests/src/test/resources/selinux.cil");
        Path policy = folder.resolve("policy");
        Process secilc = new ProcessBuilder("secilc", "-c", "30", "-o", "" + policy, "-f", "/dev/null", "" + source)
                .inheritIO()
                .start();
        assertThat(secilc.waitFor()).isZero();
        Linux.call("mount", "selinuxfs", SELINUXFS, "selinuxfs", 0, null);
        write("load", Files.readAllBytes(policy));
        loaded = true;
        write("enforce", new byte[] {'1'});
    }

    @AfterAll
    static void permit() throws IOException {
        if (loaded) write("enforce", new byte[] {'0'});
    }

    /** The kernel takes each file's content only in one write. */
    private static void write(String file, byte[] content) throws IOException {
        try (OutputStream out = new FileOutputStream(SELINUXFS.resolve(file).toFile())) {
            out.write(content);
        }
    }

    @BeforeEach
    void startManager() {
        in("manager", PEERS + "servicemanager");
        process = lab.open();
        Wait.until("the manager answers", () -> process.getContextObject().pingBinder());
    }

    private Child in(String domain, String... command) {
        Stream<String> enter = Stream.of("-c", "printf u:r:$0:s0 >/proc/self/attr/exec && exec \"$@\"", domain);
        return lab.start("sh", Stream.concat(enter, Stream.of(command)).toArray(String[]::new));
    }

    @Test
    void aServiceLearnsItsCallersContextAndNeverHearsOfARefusedOne() {
        List<String> callers = new CopyOnWriteArrayList<>();
        Binder service = Calls.service((data, reply) -> callers.add(Binder.getCallingSid()));
        service.setRequestingSid(true);
        process.serviceManager().addService("guarded", service);
        process.startThreadPool();

        assertThat(in("stranger", PEERS + "service", "check", "guarded").succeed())
                .contains("guarded: found");
        Child stranger = in("stranger", PEERS + "service", "call", "guarded", "1");
        stranger.waitFor();
        // What it prints when the question for the interface's name fails.
        assertThat(stranger.output()).contains("does not exist");
        assertThat(callers).isEmpty();

        in("app", PEERS + "service", "call", "guarded", "1").succeed();
        assertThat(callers).containsExactly("u:r:app:s0");
    }

    @Test
    void aCallThatThePolicyForbidsSaysSo() throws Exception {
        String program = System.getProperty("jbinder.root") + "/src/system-tests/target/peers/a14/interop_service";
        in("stranger", program, "closed").awaitLine("serving");
        IBinder closed = process.serviceManager().checkService("closed");

        assertThatThrownBy(() -> Calls.call(closed))
                .isInstanceOf(BinderStatusException.class)
                .hasMessageContaining("a security policy forbids it");
        assertThatThrownBy(() -> Calls.send(closed, 1, data -> {}))
                .hasMessageContaining("a security policy forbids it");
        try (var file = ParcelFileDescriptor.open(Path.of("/dev/null"), ParcelFileDescriptor.MODE_WRITE_ONLY)) {
            assertThatThrownBy(() -> closed.dump(file, null)).hasMessageContaining("a security policy forbids");
        }
        assertThat(closed.isBinderAlive()).isTrue();
    }
}
