package io.jbinder.adb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.BinderException;
import io.jbinder.BinderException.Reason;
import io.jbinder.WireFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Opening a device and copying its jars, with a shell script in the place of adb. */
@Timeout(60)
class AdbProgramTest {
    private static final String HELLO = "printf '\\002jbinder agent\\003'; exec cat 3>&1 >/dev/null";

    @TempDir
    Path folder;

    private Path script(String name, String text) throws IOException {
        Path file = Files.writeString(folder.resolve(name), "#!/bin/sh\n" + text + "\n");
        return Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
    }

    /** Shell commands other than the agent run here, in the test's folder. */
    private AdbDevice.Builder adb(String devices, String push, String agent) throws IOException {
        Path program = script("adb", """
                cd '%s' && PATH=$PWD:$PATH
                [ ! -e jars ] || export BOOTCLASSPATH="$(cat jars)"
                case "$*" in
                  devices) printf 'List of devices attached\\n%s\\n' ;;
                  '-s '*' push '*) %s ;;
                  *app_process*) %s ;;
                  *) exec sh -c "$5" ;;
                esac""".formatted(folder, devices, push, agent));
        return AdbDevice.builder().adb(program).cache(folder.resolve("cache")).format(WireFormat.DEFAULT);
    }

    private static void assertRefused(AdbDevice.Builder options, Reason reason, String... words) {
        assertThatThrownBy(options::open)
                .isInstanceOfSatisfying(
                        BinderException.class, e -> assertThat(e.reason()).isEqualTo(reason))
                .hasMessageContainingAll(words);
    }

    @Test
    void adbIsFoundOrMissed() throws IOException {
        assertRefused(AdbDevice.builder().adb(folder.resolve("absent")), Reason.NO_DRIVER, "absent", "platform-tools");
        assertThatThrownBy(() -> Adb.find(Map.of("PATH", folder.toString()))).hasMessageContaining("no adb on PATH");
        Files.createDirectory(folder.resolve("platform-tools"));
        Path inSdk = script("platform-tools/adb", "");
        assertThat(Adb.find(Map.of("PATH", folder + ":", "ANDROID_HOME", folder.toString())))
                .isEqualTo(inSdk);
        Path onPath = script("adb", "");
        assertThat(Adb.find(Map.of("PATH", folder + ":", "ANDROID_HOME", folder.toString())))
                .isEqualTo(onPath);
        assertThat(Adb.find(Map.of("PATH", folder.toString(), "ADB", "mine"))).isEqualTo(Path.of("mine"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                                   |   | NO_DEVICE     | USB debugging
            a\\tdevice\\nb\\tdevice              |   | NO_DEVICE     | several devices: a, b. Choose one
            a\\tdevice                           | b | NO_DEVICE     | no device b, only a
            a\\tdevice\\nb\\tunauthorized        | b | NO_PERMISSION | b has not authorized this computer
            a\\tno permissions (missing udev)    |   | NO_PERMISSION | udev rules
            a\\033[2J\\toffline                  |   | NO_DEVICE     | a [2J is not ready
            """)
    void eachStateOfADeviceHasItsRemedy(String devices, String serial, Reason reason, String words) throws IOException {
        AdbDevice.Builder options = adb(devices, "true", HELLO);
        assertRefused(serial == null ? options : options.serial(serial), reason, words);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            echo No space left; exit 1 | true                          | OTHER       | Cannot copy the agent | No space left
            true                       | echo Aborted >&2; exit 1      | UNSUPPORTED | did not start on a    | Aborted
            true                       | echo not found                | UNSUPPORTED | Android 11 or later   | not found
            true                       | exec yes                      | UNSUPPORTED | did not start on a    | something else
            """)
    void anAgentThatDoesNotStartSaysWhy(String push, String agent, Reason reason, String what, String why)
            throws IOException {
        assertRefused(adb("a\\tdevice", push, agent), reason, what, why);
    }

    @Test
    void aSilentAgentIsGivenUp() throws IOException {
        AdbDevice.Builder options = adb("a\\tdevice", "true", "exec sleep 50");
        assertRefused(options.timeout(Duration.ofSeconds(2)), Reason.TIMED_OUT, "silent for 2.0 s");
    }

    @Test
    void noiseBeforeTheHelloIsSkippedAndCloseEndsAdb() throws IOException {
        List<String> steps = new ArrayList<>();
        AdbDevice.Builder options = adb("a\\tdevice", "true", "echo $$ >pid; echo WARNING: linker; " + HELLO);
        try (AdbDevice device = options.onStep((step, _) -> steps.add(step)).open()) {
            assertThat(device.name()).isEqualTo("a");
            assertThat(device.isClosed()).isFalse();
        }
        assertThat(steps).containsExactly("adb", "device", "push", "agent");
        assertThat(ProcessHandle.of(
                        Long.parseLong(Files.readString(folder.resolve("pid")).strip())))
                .isEmpty();
    }

    private AdbDevice withJars(String... names) throws IOException {
        List<String> paths = new ArrayList<>();
        for (String name : names)
            paths.add(Files.writeString(folder.resolve(name), name).toString());
        paths.add(folder + "/absent.jar");
        Files.writeString(folder.resolve("jars"), String.join(":", paths));
        script("getprop", "case $1 in *.sdk) echo 34 ;; *) cat fingerprint 2>/dev/null || true ;; esac");
        return adb("a\\tdevice", "true", HELLO).open();
    }

    @Test
    void theBootClassPathIsCopiedOnceForEachBuildAndNamesStayText() throws IOException {
        String odd = "it's $(touch hacked) `touch hacked` *.jar";
        try (AdbDevice device = withJars("framework.jar", odd)) {
            List<Long> seen = new ArrayList<>();
            Path root = device.androidRoot((done, total) -> seen.add(total - done));
            assertThat(seen).containsExactly((long) odd.length(), 0L);
            assertThat(root.resolve("system/build.prop")).hasContent("ro.build.version.sdk=34");
            assertThat(root.resolve("system/framework/framework.jar")).hasContent("framework.jar");
            assertThat(root.resolve("system/framework/it_s___touch_hacked___touch_hacked___.jar"))
                    .hasContent(odd);
            assertThat(folder.resolve("hacked")).doesNotExist();

            assertThat(device.androidRoot((_, _) -> seen.clear())).isEqualTo(root);
            assertThat(seen).isNotEmpty();
            Files.writeString(folder.resolve("fingerprint"), "next\n");
            Path updated = device.androidRoot();
            Files.writeString(folder.resolve(odd), "a module's update");
            assertThat(List.of(root, updated, device.androidRoot())).doesNotHaveDuplicates();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            echo jar 5 $PWD/framework.jar          | stated size
            echo jar 500 $PWD/framework.jar        | stated size
            echo jar 5 $PWD/gone/framework.jar     | gone
            echo jar 9999999999 $PWD/framework.jar | 1024 MiB
            true                                   | no readable framework.jar
            """)
    void aWrongCopyIsNotKept(String stat, String why) throws IOException {
        try (AdbDevice device = withJars("framework.jar")) {
            script("stat", stat);
            Files.createDirectories(folder.resolve("cache/adb"));
            assertThatIOException().isThrownBy(device::androidRoot).withMessageContaining(why);
            assertThat(folder.resolve("cache/adb")).isEmptyDirectory();
        }
    }
}
