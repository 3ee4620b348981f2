package io.jbinder.system.android;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.BinderException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.android.internal.Framework;
import io.jbinder.android.internal.device.AndroidRoot;
import io.jbinder.cli.Main;
import io.jbinder.invoke.Interfaces;
import io.jbinder.invoke.RemoteMethod;
import io.jbinder.invoke.RemoteService;
import io.jbinder.system.android.Roots.Declared;
import io.jbinder.system.setup.Outcome;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The jars' proxies and stubs with a root whose codes differ, in one process. */
@Tag("oracle")
class DeviceCodesTest {
    private static final String POWER = "android.os.IPowerManager";

    @TempDir
    Path folder;

    private final Recorder power = new Recorder(POWER);
    private Map<String, Declared> device;

    @BeforeEach
    void renumber() throws IOException {
        device = Roots.renumbered("14", POWER, code -> code + 3);
    }

    private AndroidRoot root(int level) throws IOException {
        return AndroidRoot.named(Roots.root(folder, level, Roots.dex(Roots.classes(POWER, device))));
    }

    private Loaded load() throws IOException {
        Loaded android = new Loaded("14");
        Framework.of(android.framework.classLoader()).link().use(root(34));
        return android;
    }

    @ParameterizedTest
    @CsvSource({"11, 30", "12, 32", "13, 33", "14, 34", "15, 35", "16, 36"})
    void eachJarSendsTheDevicesCode(String release, int level) throws Exception {
        device = Roots.renumbered(release, POWER, code -> 500 - code);
        root(level);
        try (Interfaces jar =
                Interfaces.builder().framework(Loaded.jar(release)).root(folder).open()) {
            assertThat(jar.methods(POWER))
                    .hasSameSizeAs(device.values())
                    .allMatch(
                            method -> method.code() == device.get(method.name()).code());
            jar.service(power).call("isInteractive", List.of());
            assertThat(power.codes).containsExactly(device.get("isInteractive").code());
        }
    }

    @Test
    void aMethodThatTheDeviceLacksOrHasOtherwiseIsRefused() throws Exception {
        device.remove("crash");
        device.put("reboot", new Declared(900, "(ZLjava/lang/String;)V", null));
        device.put(
                "getActiveLowPowerStandbyPorts",
                new Declared(901, "()Ljava/util/List;", "()Ljava/util/List<La/Other;>;"));
        root(34);
        try (Interfaces jar =
                Interfaces.builder().framework(Loaded.jar("14")).root(folder).open()) {
            RemoteService service = jar.service(power);
            assertThatThrownBy(() -> service.call("crash", List.of("x")))
                    .hasMessageContainingAll(POWER + ".crash", folder.toString(), "no such method");
            assertThatThrownBy(() -> service.call("reboot", List.of("false", "x", "false")))
                    .hasMessageContaining("another signature, void (boolean, java.lang.String), and not");
            assertThatThrownBy(() -> service.call("getActiveLowPowerStandbyPorts", List.of()))
                    .hasMessageContainingAll("another signature", "a/Other");
            assertThatThrownBy(() -> jar.service(new Recorder("android.content.IClipboard")))
                    .hasMessageContaining("none of its jars has that interface");
            assertThat(jar.methods(POWER))
                    .map(RemoteMethod::name)
                    .contains("nap")
                    .doesNotContain("crash", "reboot");
            assertThat(power.codes).isEmpty();
        }
    }

    @Test
    void aProgramsProxyIsRenumberedAndItsOwnTransactIsNot() throws Exception {
        device.remove("reboot");
        try (Loaded android = load()) {
            Object proxy = android.framework.toAndroid(power, Object.class);
            android.run("Renumbered.askPower", proxy);
            android.run("Renumbered.transactByHand", proxy, 5);
            assertThatThrownBy(() -> android.run("Renumbered.reboot", proxy)).isInstanceOf(BinderException.class);
            assertThat(power.codes).containsExactly(device.get("isInteractive").code(), 5);
        }
    }

    @Test
    void aStubTakesTheDevicesCodes() throws Exception {
        int taken = Roots.methods("14", POWER).get("nap").code();
        device.values().removeIf(method -> method.code() == taken);
        device.put("aVendorsOwn", new Declared(taken, "()Z", null));
        List<String> ran = new ArrayList<>();
        try (Loaded android = load()) {
            IBinder stub = android.framework.fromAndroid(android.run("Renumbered.servePower", ran));
            assertThat(send(stub, device.get("isInteractive").code())).isTrue();
            assertThat(send(stub, taken)).isFalse();
            assertThat(send(stub, IBinder.INTERFACE_TRANSACTION)).isTrue();
            assertThat(ran).containsExactly("isInteractive");
        }
    }

    private static boolean send(IBinder stub, int code) throws Exception {
        try (Parcel data = Parcel.obtain();
                Parcel reply = Parcel.obtain()) {
            data.writeInterfaceToken(POWER);
            return stub.transact(code, data, reply, 0);
        }
    }

    @Test
    void describeShowsTheDevicesCodesWithNoDevice() throws IOException {
        root(34);
        String line = "%5d  boolean isInteractive()"
                .formatted(device.get("isInteractive").code());
        assertThat(describe(0, "--framework", Loaded.jar("14").toString())).contains(line);
        Path aidl = Files.createDirectories(folder.resolve("aidl/android/os"));
        Files.writeString(aidl.resolve("IPowerManager.aidl"), """
                package android.os;
                interface IPowerManager {
                    boolean isInteractive();
                    void reboot(boolean confirm, String reason, boolean wait);
                    void crash(int differently);
                }""");
        assertThat(describe(0, "--aidl", folder.resolve("aidl").toString()).lines())
                .containsExactly(POWER, line, "   50  void reboot(boolean confirm, String reason, boolean wait)");
        Roots.root(folder, 34, Roots.dex(Roots.classes("a.IOther", device)));
        assertThat(describe(10, "--aidl", folder.resolve("aidl").toString()))
                .contains("none of its jars has that interface");
        assertThat(describe(10, "--framework", Loaded.jar("14").toString()))
                .contains("none of its jars has that interface");
        Files.writeString(folder.resolve("system/framework/services.jar"), "text");
        assertThat(describe(10, "--framework", Loaded.jar("14").toString())).contains("services.jar is not a jar");
    }

    @Test
    void aRootInTheEnvironmentSpeaksOnlyForAndroidsInterfaces() throws Exception {
        root(34);
        Path aidl = Files.createDirectory(folder.resolve("aidl"));
        for (String name : List.of("shop", "android.net.wifi")) {
            Path files = Files.createDirectories(aidl.resolve(name.replace('.', '/')));
            Files.writeString(files.resolve("IThing.aidl"), "package " + name + "; interface IThing { void on(); }");
        }
        Outcome own = describeWithTheVariable("shop.IThing").expect(0);
        assertThat(own.out()).contains("1  void on()");
        assertThat(own.err()).isEmpty();
        assertThat(describeWithTheVariable("android.net.wifi.IThing").expect(10).err())
                .contains("apex/*/javalib");
    }

    private Outcome describeWithTheVariable(String name) throws Exception {
        return Outcome.run(
                "env",
                "JBINDER_ANDROID_ROOT=" + folder,
                "JBINDER_DEVICE=" + folder + "/none",
                System.getProperty("jbinder.dist") + "/bin/jbinder",
                "describe",
                name,
                "--aidl",
                folder.resolve("aidl"));
    }

    private String describe(int exit, String option, String source) {
        String[] words = {
            "describe", POWER, "--device", folder + "/none", "--android-root", folder.toString(), option, source
        };
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        assertThat(Main.run(words, InputStream.nullInputStream(), out, out))
                .as(out.toString(UTF_8))
                .isEqualTo(exit);
        return out.toString(UTF_8);
    }
}
