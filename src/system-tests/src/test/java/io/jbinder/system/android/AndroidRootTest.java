package io.jbinder.system.android;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.AndroidRelease;
import io.jbinder.android.internal.device.AndroidRoot;
import io.jbinder.android.internal.device.ReleaseCheck;
import io.jbinder.android.internal.device.Stub;
import io.jbinder.system.android.Roots.Declared;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jf.dexlib2.Opcode;
import org.jf.dexlib2.iface.ClassDef;
import org.jf.dexlib2.iface.Method;
import org.jf.dexlib2.iface.instruction.Instruction;
import org.jf.dexlib2.immutable.ImmutableMethodImplementation;
import org.jf.dexlib2.immutable.instruction.ImmutableInstruction10x;
import org.jf.dexlib2.immutable.instruction.ImmutableInstruction12x;
import org.jf.dexlib2.immutable.instruction.ImmutableInstruction21s;
import org.jf.dexlib2.immutable.instruction.ImmutableInstruction21t;
import org.jf.dexlib2.immutable.instruction.ImmutableInstruction35c;
import org.jf.dexlib2.immutable.reference.ImmutableMethodReference;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The reading of a device's files, whole and damaged. */
@Tag("host")
class AndroidRootTest {
    private static final String LAMP = "a.ILamp";

    @TempDir
    Path folder;

    private static List<ClassDef> lamp(String type, int code) {
        return Roots.classes(type, Map.of("on", new Declared(code, "()V", null)));
    }

    private static byte[] lampDex(int code) throws IOException {
        return Roots.dex(lamp(LAMP, code));
    }

    private static int codeOfOn(Path root, String type) throws IOException {
        return AndroidRoot.named(root).stub(type).methods().get("on").code();
    }

    private void assertRefused(String... parts) {
        assertThatThrownBy(() -> AndroidRoot.named(folder))
                .isInstanceOf(IOException.class)
                .hasMessageContainingAll(parts);
    }

    @Test
    void stubsAreFoundInEveryDexAndJarAndInModules() throws IOException {
        List<ClassDef> split = lamp(LAMP, 7);
        Roots.root(folder, 34, Roots.dex(split.subList(0, 1)), Roots.dex(split.subList(1, 2)));
        Roots.jar(folder.resolve("system/framework/a-tool.jar"), Map.of("classes.dex", lampDex(1)));
        Roots.jar(folder.resolve("system/framework/resources.jar"), Map.of("a.txt", new byte[1]));
        Roots.jar(
                folder.resolve("system/framework/services.jar"),
                Map.of("classes.dex", Roots.dex(lamp("a.Outer$IInner", 8))));
        Roots.jar(folder.resolve("apex/wifi/javalib/wifi.jar"), Map.of("classes.dex", Roots.dex(lamp("a.IWifi", 9))));
        assertThat(AndroidRoot.named(folder).stub(LAMP).methods())
                .containsExactly(Map.entry("on", new Stub.Method(7, "()V", null)));
        assertThat(codeOfOn(folder, "a.Outer.IInner")).isEqualTo(8);
        assertThat(codeOfOn(folder, "a.IWifi")).isEqualTo(9);
        assertThat(AndroidRoot.named(folder).stub("a.IAbsent")).isNull();
        assertThat(codeOfOn(folder.resolve("system"), LAMP)).isEqualTo(7);
    }

    @Test
    void dexVersionsThatTheLibraryDoesNotKnowAreRead() throws IOException {
        byte[] dex = lampDex(7);
        ByteBuffer.wrap(dex).put(4, "040".getBytes(UTF_8));
        assertThat(codeOfOn(Roots.root(folder, 35, dex), LAMP)).isEqualTo(7);
        // A container whose first header lists no classes, and whose second points back at the first one's data.
        ByteBuffer container = ByteBuffer.allocate(dex.length + 120).order(ByteOrder.LITTLE_ENDIAN);
        container.put(dex).put(dex, 0, 112).putInt(dex.length + 32, 120).putInt(96, 0);
        container.put(4, "041".getBytes(UTF_8)).put(dex.length + 4, "041".getBytes(UTF_8));
        assertThat(codeOfOn(Roots.root(folder, 36, container.array()), LAMP)).isEqualTo(7);
        Roots.root(folder, 37, container.put(4, "042".getBytes(UTF_8)).array());
        assertRefused("framework.jar: classes.dex", "dex version 42");
    }

    @Test
    void withoutItsConstantsAProxyGivesTheCodesThatAreCertain() throws IOException {
        Instruction skipNext = new ImmutableInstruction21t(Opcode.IF_EQZ, 0, 4);
        List<Method> methods = List.of(
                sends("plain", constant(1, 5), constant(1, 300), constant(2, 6)),
                sends("afterABranch", constant(1, 7), skipNext, constant(2, 6)),
                sends("eitherOfTwo", constant(1, 8), skipNext, constant(1, 9)),
                sends("copied", constant(1, 10), new ImmutableInstruction12x(Opcode.MOVE, 1, 2)));
        Roots.root(
                folder,
                34,
                Roots.dex(List.of(
                        Roots.type("La/ILamp$Stub;", List.of(), List.of()),
                        Roots.type("La/ILamp$Stub$Proxy;", List.of(), methods))));
        assertThat(AndroidRoot.named(folder).stub(LAMP).methods())
                .isEqualTo(Map.of(
                        "plain", new Stub.Method(300, "()V", null), "afterABranch", new Stub.Method(7, "()V", null)));
    }

    private static Instruction constant(int register, int value) {
        return new ImmutableInstruction21s(Opcode.CONST_16, register, value);
    }

    /** A method that ends by passing register 1 to transact. */
    private static Method sends(String name, Instruction... first) {
        List<String> parameters = List.of("I", "Landroid/os/Parcel;", "Landroid/os/Parcel;", "I");
        var transact = new ImmutableMethodReference("Landroid/os/IBinder;", "transact", parameters, "Z");
        List<Instruction> steps = new ArrayList<>(List.of(first));
        steps.add(new ImmutableInstruction35c(Opcode.INVOKE_INTERFACE, 5, 0, 1, 2, 3, 4, transact));
        steps.add(new ImmutableInstruction10x(Opcode.RETURN_VOID));
        var body = new ImmutableMethodImplementation(6, steps, List.of(), List.of());
        return Roots.method("La/ILamp$Stub$Proxy;", name, new Declared(0, "()V", null), body);
    }

    @Test
    void aFolderThatIsNoAndroidIsRefused() throws IOException {
        assertThatThrownBy(() -> AndroidRoot.named(folder.resolve("absent")))
                .hasMessageContainingAll("absent", "no such folder");
        assertRefused(folder + " is no Android root", "system/framework");
        Files.createDirectories(folder.resolve("system/framework"));
        assertRefused("is no Android root", "build.prop");
        Roots.root(folder, 34);
        assertRefused("system/framework", "classes.dex");
        // A tool's copy of an interface is no substitute.
        Roots.jar(folder.resolve("system/framework/a-tool.jar"), Map.of("classes.dex", lampDex(1)));
        assertRefused("framework.jar", "classes.dex");
        Files.delete(folder.resolve("system/framework/framework.jar"));
        assertRefused("framework.jar is missing");
    }

    @Test
    void aDamagedDexIsRefused() throws IOException {
        byte[] dex = lampDex(7);
        Roots.root(folder, 34, dex, "text".getBytes(UTF_8));
        assertRefused("framework.jar: classes2.dex", "no dex header");
        Roots.root(folder, 34, Arrays.copyOf(dex, dex.length - 1));
        assertRefused("framework.jar: classes.dex", "claims " + dex.length + " bytes");
        dex[dex.length / 2] ^= 1;
        Roots.root(folder, 34, dex);
        assertRefused("framework.jar: classes.dex", "checksum");
    }

    @Test
    void aDamagedArchiveIsRefused() throws IOException {
        Path jar = Roots.root(folder, 34, lampDex(7)).resolve("system/framework/framework.jar");
        byte[] whole = Files.readAllBytes(jar);
        Files.write(jar, Arrays.copyOf(whole, whole.length / 2));
        assertRefused("framework.jar is not a jar");
        int directory = ByteBuffer.wrap(whole).order(ByteOrder.LITTLE_ENDIAN).getInt(whole.length - 6);
        Files.write(jar, withInt(whole, directory + 24, Integer.MAX_VALUE));
        assertRefused("framework.jar: classes.dex", "the limit is 256 MiB");
        Files.write(jar, withInt(whole, directory + 24, 10));
        assertRefused("framework.jar: classes.dex is damaged", "size");
        Files.write(jar, withInt(whole, directory + 16, 0));
        assertRefused("framework.jar: classes.dex is damaged", "CRC");
        Roots.jar(jar, Map.of("classes.dex", lampDex(7), "../classes2.dex", lampDex(8)));
        assertRefused("framework.jar has an entry that leads outside it: ../classes2.dex");
    }

    private static byte[] withInt(byte[] bytes, int at, int value) {
        return ByteBuffer.wrap(bytes.clone())
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(at, value)
                .array();
    }

    @Test
    void aRootSettlesTheRelease() throws IOException {
        assertThatNoException().isThrownBy(() -> check(35, AndroidRelease.ANDROID_15, 35, AndroidRelease.ANDROID_14));
        assertThatNoException()
                .isThrownBy(() -> check(35, AndroidRelease.ANDROID_15, 35, AndroidRelease.ANDROID_15_QPR2));
        assertThatNoException().isThrownBy(() -> check(32, AndroidRelease.ANDROID_12, 31, AndroidRelease.ANDROID_12));
        assertThatNoException().isThrownBy(() -> check(36, AndroidRelease.ANDROID_16, 37, AndroidRelease.ANDROID_16));
        assertThatThrownBy(() -> check(35, AndroidRelease.ANDROID_15, 34, AndroidRelease.ANDROID_14))
                .hasMessageContaining("jar is of Android 15, but " + folder + " holds Android 14");
        assertThatThrownBy(() -> check(34, AndroidRelease.ANDROID_14, 35, AndroidRelease.ANDROID_14))
                .hasMessageContaining("jar is of Android 14, but " + folder + " holds Android 15");
        assertThatThrownBy(() -> check(34, AndroidRelease.ANDROID_14, 33, AndroidRelease.ANDROID_14))
                .hasMessageContaining("holds Android 13, but D speaks Android 14");
    }

    private void check(int jarLevel, AndroidRelease jar, int rootLevel, AndroidRelease spoken) throws IOException {
        AndroidRoot root = AndroidRoot.named(Roots.root(folder, rootLevel, lampDex(1)));
        new ReleaseCheck(jarLevel, jar, root, null).check("D", spoken);
    }
}
