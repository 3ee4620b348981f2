package io.jbinder.system.setup;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A user's module that requires one of our libraries compiles and runs, without a warning. */
@Tag("host")
class ModulePathTest {
    private static final Path JDK = Path.of(System.getProperty("java.home"), "bin");
    private static final Path LIB = Outcome.CHECKOUT.resolve("target/jbinder/lib");
    private static final String CORE = LIB.resolve("jbinder-core.jar").toString();

    @TempDir
    Path folder;

    private String quietly(Object... command) throws Exception {
        Outcome outcome = Outcome.runIn(folder, command).expect(0);
        assertThat(outcome.err()).isEmpty();
        return outcome.out();
    }

    private void compile(String module, String path, String body) throws Exception {
        Files.writeString(folder.resolve("module-info.java"), "module app { requires " + module + "; }");
        Files.writeString(
                folder.resolve("Main.java"),
                "package app; public class Main { public static void main(String[] a) throws Exception {" + body
                        + "} }");
        quietly(JDK.resolve("javac"), "-Xlint:all", "-p", path, "-d", "app", "module-info.java", "Main.java");
    }

    private String run(String module, String path, String body) throws Exception {
        compile(module, path, body);
        String access = module.equals("io.jbinder.aidl") ? module : "io.jbinder," + module;
        return quietly(
                JDK.resolve("java"), "--enable-native-access=" + access, "-p", "app:" + path, "-m", "app/app.Main");
    }

    @Test
    void coreWorksAloneInAnImageWithNothingButJavaBase() throws Exception {
        compile("io.jbinder", CORE, """
                try (var parcel = io.jbinder.Parcel.obtain()) {
                    parcel.writeString("whole");
                    parcel.setDataPosition(0);
                    System.out.println(parcel.readString());
                    io.jbinder.ProcessState.open(java.nio.file.Path.of("/dev/null"));
                } catch (io.jbinder.BinderException failure) {
                    System.out.println(failure.reason());
                }""");
        quietly(JDK.resolve("jlink"), "-p", "app:" + CORE, "--add-modules", "app", "--output", "image");
        Path java = folder.resolve("image/bin/java");

        assertThat(quietly(java, "--list-modules").replaceAll("@.*", "")).isEqualTo("app\nio.jbinder\njava.base\n");
        assertThat(quietly(java, "--enable-native-access=io.jbinder", "-m", "app/app.Main"))
                .isEqualTo("whole\nNO_DEVICE\n");
    }

    @Test
    void aFileDescriptorNeedsItsPackageOpenedAndADumpDoesNot() throws Exception {
        compile("io.jbinder", CORE, """
                io.jbinder.IBinder ported = new io.jbinder.Binder() {
                    @Override
                    protected void dump(java.io.FileDescriptor fd, java.io.PrintWriter out, String[] args) {
                        out.print(fd.valid() + " ");
                    }
                };
                try (var out = io.jbinder.ParcelFileDescriptor.fromFd(1)) {
                    ported.dump(out, null);
                    ported.dump(java.io.FileDescriptor.out, null);
                } catch (UnsupportedOperationException closed) {
                    System.out.print(closed.getMessage());
                }""");
        Path java = JDK.resolve("java");
        String access = "--enable-native-access=io.jbinder";
        String opens = "java.base/java.io=io.jbinder";

        assertThat(quietly(java, access, "-p", "app:" + CORE, "-m", "app/app.Main"))
                .isEqualTo("false To use a java.io.FileDescriptor, start the JVM with --add-opens " + opens);
        assertThat(quietly(java, access, "--add-opens", opens, "-p", "app:" + CORE, "-m", "app/app.Main"))
                .isEqualTo("true true ");
    }

    /** The jars of the distribution and of the tests' class path whose names start so, and no others. */
    private static String jars(String pattern) throws IOException {
        try (Stream<Path> shipped = Files.list(LIB)) {
            Stream<Path> forTests = Stream.of(
                            System.getProperty("java.class.path").split(File.pathSeparator))
                    .map(Path::of)
                    .filter(jar ->
                            jar.getFileName().toString().matches("(jbinder-testkit|junit|opentest|apiguardian).*"));
            return Stream.concat(shipped, forTests)
                    .filter(jar -> jar.getFileName().toString().matches("(" + pattern + ").*jar"))
                    .map(Path::toString)
                    .collect(Collectors.joining(File.pathSeparator));
        }
    }

    @Test
    void theManagerReadsAPolicy() throws Exception {
        Files.writeString(folder.resolve("policy"), "version 1\nallow find user:root *\n");

        assertThat(run("io.jbinder.servicemanager", jars("jbinder-(core|hidl|servicemanager)|jackson-core"), """
                io.jbinder.servicemanager.ServiceManagerDaemon.builder()
                        .policy(java.nio.file.Path.of("policy")).checkPolicy();
                System.out.print("read");"""))
                .isEqualTo("read");
    }

    @Test
    void hidlNeedsOnlyCore() throws Exception {
        assertThat(run("io.jbinder.hidl", jars("jbinder-(core|hidl)"), """
                try (var parcel = new io.jbinder.hidl.HwParcel()) {
                    parcel.writeStringVector(java.util.List.of("a"));
                    io.jbinder.hidl.HwProcessState.open(java.nio.file.Path.of("/dev/null")).close();
                } catch (io.jbinder.BinderException failure) {
                    System.out.print(failure.reason());
                }""")).isEqualTo("NO_DEVICE");
    }

    /** The script in the place of adb fails the push, and so shows that the agent's jar was found. */
    @Test
    void adbNeedsOnlyCore(@TempDir Path tools) throws Exception {
        Path adb = Files.writeString(tools.resolve("adb"), """
                #!/bin/sh
                [ "$1" = devices ] && printf 'a\\tdevice\\n' || { head -c 2 "$4"; exit 1; }
                """);
        assertThat(adb.toFile().setExecutable(true)).isTrue();
        assertThat(run("io.jbinder.adb", jars("jbinder-(core|adb)"), """
                try {
                    io.jbinder.adb.AdbDevice.builder().adb(java.nio.file.Path.of("%s")).serial("a").open();
                } catch (io.jbinder.BinderException failure) {
                    System.out.print(failure.getMessage());
                }""".formatted(adb)))
                .contains("Cannot copy the agent to /data/local/tmp on a: PK.");
    }

    @Test
    void theCompilerGeneratesJava() throws Exception {
        Files.writeString(folder.resolve("IOne.aidl"), "interface IOne { int get(); }");

        assertThat(run("io.jbinder.aidl", jars("jbinder-aidl|antlr|asm|commons-io|javapoet"), """
                System.out.print(new io.jbinder.aidl.AidlCompiler()
                        .generate(java.util.List.of(java.nio.file.Path.of("IOne.aidl"))));"""))
                .contains("interface IOne extends");
    }

    @Test
    void androidsOwnParcelRuns() throws Exception {
        Path jar = Path.of(System.getProperty("jbinder.frameworks"), "android-all-14-robolectric-10818077.jar");

        assertThat(run(
                        "io.jbinder.android",
                        jars("jbinder-(core|hidl|android)|asm|commons-io|jackson|dexlib|guava|failure"),
                        """
                try (var android = io.jbinder.android.AndroidFramework.load(java.nio.file.Path.of("%s"))) {
                    Class<?> type = android.classLoader().loadClass("android.os.Parcel");
                    Object parcel = type.getMethod("obtain").invoke(null);
                    type.getMethod("writeString", String.class).invoke(parcel, "abc");
                    var ours = new io.jbinder.Binder();
                    Object theirs = android.toAndroid(ours, Object.class);
                    System.out.print(type.getMethod("dataSize").invoke(parcel) + " " + (android.fromAndroid(theirs) == ours));
                }""".formatted(jar)))
                .isEqualTo("12 true");
    }

    @Test
    void capturedBytesAreDecodedByAndroidsClasses() throws Exception {
        Path jar = Path.of(System.getProperty("jbinder.frameworks"), "android-all-14-robolectric-10818077.jar");
        String path = jars(
                "jbinder-(core|hidl|android|aidl|invoke)|asm|commons-io|jackson|dexlib|guava|failure|antlr|javapoet");

        assertThat(run("io.jbinder.invoke", path, """
                try (var known = io.jbinder.invoke.Interfaces.builder().framework(java.nio.file.Path.of("%s")).open()) {
                    String lights = "android.hardware.light.ILights";
                    byte[] reply = java.util.HexFormat.of().parseHex("0000000001000000010000000800000007000000");
                    System.out.print(known.decodeReply(lights, 2, new io.jbinder.invoke.RawParcel(reply, 20, io.jbinder.WireFormat.DEFAULT)).fields());
                    var mock = known.mock(lights).replies("", "{\\"getLights\\": {\\"result\\": [{}]}}").build();
                    System.out.print(known.service(mock).call("getLights", java.util.List.of()).result());
                }""".formatted(jar)))
                .isEqualTo("{result=[{id=7, ordinal=0, type=0}]}[{id=0, ordinal=0, type=0}]");
    }

    @Test
    void theTestKitNeedsNoTestcontainers() throws Exception {
        String path = jars(
                "jbinder-(core|hidl|servicemanager|testkit)|junit-(jupiter-api|platform-commons)|opentest|apiguardian|jackson-core");

        assertThat(run("io.jbinder.testkit", path, """
                try {
                    new io.jbinder.testkit.BinderExtension().device();
                } catch (IllegalStateException outsideATest) {
                    System.out.print(outsideATest.getMessage());
                }""")).contains("@RegisterExtension");
    }
}
