package io.jbinder.system.adb;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.BinderStatusException;
import io.jbinder.adb.AdbDevice;
import io.jbinder.system.android.Loaded;
import io.jbinder.system.setup.Outcome;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** What can be known of the agent on a phone, without ART. */
@Tag("host")
class AgentJarTest {
    private static final Path SOURCES = Path.of(System.getProperty("jbinder.root", ""), "src/adb/src");

    @TempDir
    Path folder;

    private Path jar;

    @BeforeEach
    void unpack() throws IOException {
        jar = folder.resolve("agent.jar");
        try (InputStream in = AdbDevice.class.getResourceAsStream("agent.jar")) {
            Files.copy(in, jar);
        }
    }

    @Test
    void dexdumpAcceptsTheDexWhichNeedsNothingButAndroid() throws Exception {
        Path debian = Path.of(System.getenv("JBINDER_ADB_PEERS"), "debian/usr");
        Path lib = debian.resolve("lib/x86_64-linux-gnu");
        String dump = Outcome.run(
                        lib.resolve("ld-linux-x86-64.so.2"),
                        "--library-path",
                        lib + ":" + lib.resolve("android") + ":" + debian.resolve("lib/7zip"),
                        debian.resolve("bin/dexdump"),
                        "-d",
                        jar)
                .expect(0)
                .out();
        assertThat(dump)
                .contains("DEX version '035'", "io.jbinder.adb.agent.Agent.main:([Ljava/lang/String;)V")
                .doesNotContain("invoke-custom", "Class descriptor  : 'Landroid/")
                .doesNotContainPattern("Lio/jbinder/(?!adb/(agent|protocol)/)");
    }

    /** It is built against stubs. Built against the real classes and Java 8's, it must call the very same members. */
    @ParameterizedTest(name = "Android {0}")
    @ValueSource(strings = {"11", "16"})
    void itsCallsExistIn(String release) throws Exception {
        Path classes = Files.createDirectory(folder.resolve("classes"));
        String path = Loaded.jar(release) + ":" + placeOf(BinderStatusException.class) + ":"
                + placeOf(Class.forName("org.jspecify.annotations.Nullable"));
        List<String> arguments =
                new ArrayList<>(List.of("--release", "8", "-proc:none", "-cp", path, "-d", "" + classes));
        for (String sources : List.of("agent/java", "main/java/io/jbinder/adb/protocol")) {
            files(SOURCES.resolve(sources), ".java").forEach(file -> arguments.add(file.toString()));
        }
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int status = ToolProvider.getSystemJavaCompiler().run(null, errors, errors, arguments.toArray(String[]::new));
        assertThat(status).as(errors::toString).isZero();
        try (FileSystem shipped = FileSystems.newFileSystem(jar)) {
            assertThat(members(shipped.getPath("/")))
                    .contains("android/os/Parcel.appendFrom(Landroid/os/Parcel;II)V")
                    .containsExactlyInAnyOrderElementsOf(members(classes));
        }
    }

    private static Path placeOf(Class<?> type) throws Exception {
        return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    }

    private static List<Path> files(Path folder, String ending) throws IOException {
        try (Stream<Path> all = Files.walk(folder)) {
            return all.filter(file -> file.toString().endsWith(ending)).toList();
        }
    }

    private static Set<String> members(Path classes) throws IOException {
        Set<String> used = new TreeSet<>();
        for (Path file : files(classes, ".class")) {
            ClassNode type = new ClassNode();
            new ClassReader(Files.readAllBytes(file)).accept(type, 0);
            type.methods.forEach(method -> method.instructions.forEach(each -> {
                assertThat(each).isNotInstanceOf(InvokeDynamicInsnNode.class);
                if (each instanceof MethodInsnNode call) used.add(call.owner + "." + call.name + call.desc);
                if (each instanceof FieldInsnNode field) used.add(field.owner + "." + field.name + ":" + field.desc);
            }));
        }
        // For a null check, Java 9's compiler calls this, which every Android has.
        used.removeIf(member -> member.startsWith("java/util/Objects.requireNonNull("));
        return used;
    }

    /** jbinder's own Parcel is such a one: it refuses to copy a part of an object. */
    @Test
    void itRefusesToRunOnAParcelThatBreaksItsRule() throws Exception {
        Outcome outcome = Outcome.run(
                        Path.of(System.getProperty("java.home"), "bin/java"),
                        "--enable-native-access=ALL-UNNAMED",
                        "-XX:TieredStopAtLevel=1",
                        "-javaagent:" + System.getProperty("jbinder.dist") + "/lib/jbinder-android.jar",
                        "-cp",
                        jar + ":" + Loaded.jar("14"),
                        "io.jbinder.adb.agent.Agent",
                        jar)
                .expect(1);
        assertThat(outcome.err()).contains("cannot be taken apart", "cuts through a binder");
        assertThat(outcome.out()).isEmpty();
        assertThat(jar).doesNotExist();
    }
}
