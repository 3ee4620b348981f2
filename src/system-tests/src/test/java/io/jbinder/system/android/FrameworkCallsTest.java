package io.jbinder.system.android;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.cli.Main;
import io.jbinder.invoke.Interfaces;
import io.jbinder.invoke.InvokeException;
import io.jbinder.invoke.RemoteService;
import io.jbinder.invoke.Thrown;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Launcher;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Android 14's Java classes in two processes, under Android 14's C++ servicemanager. The server runs by the agent. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class FrameworkCallsTest {
    @RegisterExtension
    static final Lab lab = new Lab();

    private static Loaded android;
    private static ProcessState process;
    private static Child phone;

    @BeforeAll
    static void start(@TempDir Path folder) throws Exception {
        lab.androidManager("a14");
        phone = underAgent(lab, "Phone", folder);
        android = new Loaded("14");
        process = lab.open(ProcessState.builder().format(android.format()));
        process.startThreadPool();
        android.framework.attach(process);
        phone.awaitLine("serving");
    }

    /** Starts a class of the package {@code inside} with Android 14's jar. */
    static Child underAgent(Lab lab, String main, Path scratch) throws Exception {
        List<String> command =
                Launcher.javaCommand(List.of("-javaagent:" + Loaded.agentJar(scratch)), Loaded.INSIDE + main);
        int classPath = command.indexOf("-cp") + 1;
        command.set(classPath, command.get(classPath) + File.pathSeparator + Loaded.jar("14"));
        command.addFirst("JBINDER_ANDROID=14");
        return lab.start("env", command.toArray(String[]::new));
    }

    @AfterAll
    static void close() throws Exception {
        android.close();
    }

    @Test
    void theJarsServiceManagerListsFindsAndAdds() throws Exception {
        FrameworkManagerTest.listFindAndAdd(android, process, lab.open());
        assertThat(lab.peer("a14", "service", "list").succeed())
                .contains("theirs: [a.ITheirs]", "power: [android.os.IPowerManager]");
    }

    @Test
    void aRealProxyCallsARealStub() throws Exception {
        android.run("Client.callPower");
    }

    @Test
    void anIntentWithNestedBundlesABinderAndADescriptorArrivesEqual() throws Exception {
        android.run("Client.sendIntent");
    }

    @Test
    void dumpsysReachesAFrameworkBinder() {
        assertThat(lab.peer("a14", "dumpsys", "intents", "-a").succeed()).contains("dumped -a");
    }

    @Test
    void theCommandDescribesAndCallsWithNoAidlFile() throws Exception {
        assertThat(jbinder("describe", "power"))
                .contains("android.os.IPowerManager", "void reboot(boolean confirm, String reason, boolean wait)");
        assertThat(jbinder("call", "power", "getPowerSaveState", "--json", "3"))
                .contains("\"batterySaverEnabled\":true", "\"locationMode\":3");
    }

    @Test
    @Tag("slow")
    void aTypedCallReportsWrongArgumentsAndTheServicesExceptions() throws Exception {
        IBinder service = process.serviceManager().checkService("power");
        try (Interfaces jar = Interfaces.builder()
                .framework(Loaded.jar("14"))
                .process(process)
                .open()) {
            RemoteService power = jar.service(service);
            assertThatThrownBy(() -> power.call("reboot", List.of("1", "x", "true")))
                    .isInstanceOf(InvokeException.class)
                    .hasMessageContaining("Argument confirm: expected true or false");
            assertThat(power.call("releaseWakeLock", List.of("@intents", "0")).thrown())
                    .isEqualTo(new Thrown("UnsupportedOperationException", "releaseWakeLock", null));
            assertThat(power.call("crash", List.of("007")).thrown())
                    .isEqualTo(new Thrown("ServiceSpecificException", "007", 42));
        }
    }

    @Test
    @Order(Integer.MAX_VALUE)
    void deathIsReportedAsOnAndroid() throws Exception {
        android.run("Client.seeDeath", (Runnable) phone::kill);
    }

    private static String jbinder(String... words) throws IOException {
        List<String> args = new ArrayList<>(List.of(words));
        args.addAll(
                1,
                List.of(
                        "--device",
                        lab.device().toString(),
                        "--framework",
                        Loaded.jar("14").toString(),
                        "--android=14",
                        "--timeout",
                        "90"));
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        int exit = Main.run(args.toArray(String[]::new), InputStream.nullInputStream(), out, out);
        assertThat(exit).as(out.toString(UTF_8)).isZero();
        return out.toString(UTF_8);
    }
}
