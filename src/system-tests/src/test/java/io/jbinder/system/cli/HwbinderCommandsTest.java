package io.jbinder.system.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.ParcelFileDescriptor;
import io.jbinder.cli.Main;
import io.jbinder.examples.Thermometer;
import io.jbinder.hidl.HwBinder;
import io.jbinder.hidl.HwParcel;
import io.jbinder.hidl.HwProcessState;
import io.jbinder.system.android.Loaded;
import io.jbinder.system.support.Lab;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The commands on a hwbinder device, whose name does not give it away. */
class HwbinderCommandsTest {
    private static final String NAME = Thermometer.INTERFACE + "/default";
    private static final String MANAGER = "android.hidl.manager@1.0::IServiceManager";

    @RegisterExtension
    static final Lab lab = new Lab();

    @BeforeAll
    static void start() throws Exception {
        assertThat(run("check", NAME).fails(6)).contains("jbinder hwservicemanager");
        Run waiting = run("wait", NAME);
        lab.java(Main.class, "hwservicemanager", "--device", "/dev/binder").awaitLine("hwservicemanager ready");
        HwProcessState server = lab.openHw();
        server.startThreadPool();
        server.serviceManager().addService("default", new Thermometer());
        server.serviceManager().addService("talker", new HwBinder("test.talk@1.0::ITalk") {
            @Override
            protected void onTransact(int code, HwParcel request, HwParcel reply, int flags) {}

            @Override
            protected void onDebug(ParcelFileDescriptor out, List<String> options) {
                try {
                    out.channel().write(ByteBuffer.wrap((options + "\n").getBytes(UTF_8)));
                } catch (IOException failure) {
                    throw new UncheckedIOException(failure);
                }
            }
        });
        waiting.succeeds();
    }

    private static Run run(String command, String... words) {
        return Run.on(lab.device(), command, words);
    }

    @Test
    void listAndDoctorKnowItByItsManager() {
        assertThat(run("list").succeeds())
                .containsPattern(NAME + " +" + ProcessHandle.current().pid() + "\\S* +alive +" + Thermometer.INTERFACE)
                .doesNotContain("IBase");
        assertThat(run("doctor").succeeds()).contains("a hwservicemanager is running, with 5 names");
    }

    @Test
    void theOthersKnowItByTheServicesName() {
        assertThat(run("check", NAME).succeeds()).isEqualTo(NAME + ": found\n");
        run("check", NAME + "2").exits(1);
        assertThat(run("ping", Thermometer.INTERFACE).succeeds()).contains("alive");
        assertThat(run("dump", "test.talk@1.0::ITalk/talker", "-a", "b").succeeds())
                .isEqualTo("[-a, b]\n");
        assertThat(run("call", NAME, "1").fails(2)).contains("--framework");
    }

    /** These are Android's own proxies, so this also holds our manager's codes and layouts against them. */
    @Test
    void callTakesAMethodsNameFromTheFramework() throws Exception {
        String jar = "--framework=" + Loaded.jar("14");
        assertThat(run("call", jar, MANAGER, "listByInterface", Thermometer.INTERFACE)
                        .json())
                .hasToString("[\"default\"]");
        assertThat(run("call", jar, MANAGER, "debugDump").json()).anySatisfy(row -> {
            assertThat(row.get("instanceName").asText()).isEqualTo("talker");
            assertThat(row.get("pid").asLong())
                    .isEqualTo(ProcessHandle.current().pid());
        });
        assertThat(run("call", jar, MANAGER, "lst").fails(2)).contains("listManifestByInterface");
    }
}
