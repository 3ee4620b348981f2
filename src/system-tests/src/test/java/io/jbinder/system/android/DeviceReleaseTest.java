package io.jbinder.system.android;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.BinderException;
import io.jbinder.ProcessState;
import io.jbinder.cli.Main;
import io.jbinder.invoke.Interfaces;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Which code reaches a service under Android 14's servicemanager, which the first release of 15 has too. */
class DeviceReleaseTest {
    private static final String POWER = "android.os.IPowerManager";
    /** Its code in 15 is that of reboot in 14. */
    private static final String PORTS = "getActiveLowPowerStandbyPorts";

    @RegisterExtension
    final Lab lab = new Lab();

    @TempDir
    Path folder;

    private final Recorder power = new Recorder(POWER);
    private ProcessState server;

    @BeforeEach
    void serve() {
        lab.androidManager("a14");
        server = lab.open();
        server.startThreadPool();
        server.serviceManager().addService("power", power);
    }

    private String call(int exit, String jar, String... options) throws IOException {
        List<String> words = new ArrayList<>(List.of("power", PORTS, "--timeout=" + Wait.PATIENCE.toSeconds()));
        words.addAll(List.of(options));
        return run(exit, jar, words.toArray(String[]::new));
    }

    /** Returns standard error. */
    private String run(int exit, String jar, String... rest) throws IOException {
        List<String> words =
                new ArrayList<>(List.of("call", "--device", lab.device().toString()));
        words.addAll(List.of("--framework", Loaded.jar(jar).toString()));
        words.addAll(List.of(rest));
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int actual =
                Main.run(words.toArray(String[]::new), InputStream.nullInputStream(), new ByteArrayOutputStream(), err);
        assertThat(actual).as(err.toString(UTF_8)).isEqualTo(exit);
        return err.toString(UTF_8);
    }

    private Path root(String release, int level) throws IOException {
        return Roots.root(
                folder, level, Roots.dex(Roots.classes(POWER, Roots.renumbered(release, POWER, code -> code + 100))));
    }

    @Test
    void aJarsCodeIsNotSentOnAGuess() throws IOException {
        assertThat(call(10, "14")).contains("Nothing was sent", "--android-root", "--android 14");
        assertThat(power.codes).isEmpty();
        assertThat(call(0, "15", "--android-root", root("15", 35).toString())).isEmpty();
        assertThat(power.codes).containsExactly(147);
    }

    @Test
    @Tag("slow")
    void theNamedReleaseMustBeTheJars() throws IOException {
        assertThat(call(10, "15")).contains("--android-root", "--android 15");
        assertThat(call(10, "15", "--android", "14")).contains("jar is of Android 15", "set to Android 14");
        assertThat(call(0, "14", "--android", "14")).isEmpty();
        assertThat(call(0, "15", "--android", "15")).isEmpty();
        assertThat(power.codes)
                .containsExactly(Roots.methods("14", POWER).get(PORTS).code(), 47);
    }

    @Test
    @Tag("slow")
    void aProgramWithoutARootOrAReleaseCanDoAllButCallTheJarsMethods() throws Exception {
        ProcessState client = lab.open();
        try (Loaded android = new Loaded("14")) {
            android.framework.attach(client);
            Object proxy = android.run("Renumbered.findPower");
            assertThatThrownBy(() -> android.run("Renumbered.askPower", proxy))
                    .isInstanceOf(BinderException.class)
                    .hasMessageContainingAll(POWER, "JBINDER_ANDROID_ROOT", "JBINDER_ANDROID=14");
            assertThatThrownBy(() -> android.run("Renumbered.askProvider", proxy))
                    .hasMessageContainingAll("ContentProviderProxy", "JBINDER_ANDROID=14");
            android.run("Renumbered.transactByHand", proxy, 5);
        }
        assertThat(power.codes).containsExactly(5);
    }

    @Test
    @Tag("slow")
    void aProgramGetsTheDevicesCodesToo() throws Exception {
        Path root = root("14", 34);
        ProcessState client = lab.open();
        var service = client.serviceManager().checkService("power");
        try (Interfaces typed = Interfaces.builder()
                        .framework(Loaded.jar("14"))
                        .process(client)
                        .root(root)
                        .open();
                Loaded android = new Loaded("14")) {
            typed.service(service).call("isInteractive", List.of());
            android.framework.attach(client, root);
            android.run("Renumbered.askPower", android.framework.toAndroid(service, Object.class));
        }
        int code = Roots.methods("14", POWER).get("isInteractive").code() + 100;
        assertThat(power.codes).containsExactly(code, code);
    }

    @Test
    @Tag("slow")
    void theRootOfAContainerOnTheDeviceIsFoundUnasked() throws Exception {
        Path root = root("14", 34);
        Path node = Files.createDirectory(root.resolve("dev")).resolve("binder");
        lab.start("cp", "-R", lab.device().toString(), node.toString()).succeed();
        lab.start("perl", "-e", "$| = 1; chroot shift or die $!; print qq(inside\\n); sleep 600", root.toString())
                .awaitLine("inside");
        assertThat(call(0, "14")).isEmpty();
        server.serviceManager().addService("clipboard", new Recorder("android.content.IClipboard"));
        assertThat(run(10, "14", "clipboard", "clearPrimaryClip", "a", "b", "0", "0", "--timeout=90"))
                .contains("none of its jars has that interface");
        FrameworkCallsTest.underAgent(lab, "Renumbered", folder).succeed();
        var jar = Roots.methods("14", POWER);
        assertThat(power.codes)
                .containsExactly(
                        jar.get(PORTS).code() + 100, jar.get("isInteractive").code() + 100);
    }

    @Test
    @Tag("slow")
    void theTimeoutCountsOnlyTheWaitForThePeer() throws Exception {
        Recorder shell = new Recorder("android.app.IUiAutomationConnection");
        server.serviceManager().addService("shell", shell);
        String fifo = folder.resolve("fifo").toString();
        lab.start("mkfifo", fifo + "1", fifo + "2").succeed();
        // The second is opened 6 s after the command has opened the first, so making the arguments outlasts the
        // timeout.
        lab.start("sh", "-c", ": >\"$0\"1; sleep 6; : >\"$0\"2", fifo);
        run(0, "14", "shell", "executeShellCommand", "ls", fifo + "1", fifo + "2", "--timeout=5", "--android=14");
        assertThat(shell.codes).hasSize(1);
        synchronized (power) {
            assertThat(run(8, "14", "power", "isInteractive", "--timeout=2", "--android=14"))
                    .contains("--timeout");
        }
    }
}
