package io.jbinder.aidl;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.jbinder.aidl.AidlCompiler.Api;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Archives with AIDL in them, and framework jars. The system tests use Android's real ones. */
class ArchivesTest {
    private static final byte[] ITEM = "package lib; parcelable Item { int size; }".getBytes(UTF_8);

    @TempDir
    Path folder;

    private Path input;

    @BeforeEach
    void writeInput() {
        use("import lib.Item; interface I { Item find(); }");
    }

    private void use(String text) {
        input = new Workspace(folder).write("in/I.aidl", text);
    }

    private Path zip(String name, Map<String, byte[]> entries) throws IOException {
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(folder.resolve(name)))) {
            for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
                zip.setLevel(entry.getValue().length < 1000 ? Deflater.NO_COMPRESSION : Deflater.BEST_SPEED);
                zip.putNextEntry(new ZipEntry(entry.getKey()));
                zip.write(entry.getValue());
            }
        }
        return folder.resolve(name);
    }

    /** The one fault, after which nothing has been written. */
    private Problem refusal(AidlCompiler compiler) {
        AidlException failure = catchThrowableOfType(
                AidlException.class, () -> compiler.compile(List.of(input), folder.resolve("out")));
        assertThat(failure.problems()).hasSize(1);
        assertThat(folder.resolve("out")).doesNotExist();
        return failure.problems().get(0);
    }

    private void assertRefused(Path archive, String cause) {
        Problem problem = refusal(new AidlCompiler().include(archive));
        assertThat(problem.file()).isEqualTo(archive);
        assertThat(problem.message()).contains(cause);
    }

    @ParameterizedTest
    @CsvSource({"lib.aar, aidl/lib/Item.aidl", "lib.jar, lib/Item.aidl", "LIB.JAR, Item.aidl", "lib.zip, lib\\Item.aidl"
    })
    void aTypeIsFoundInAnArchive(String name, String entry) throws Exception {
        Path archive = zip(name, Map.of(entry, ITEM, "lib/Unused.aidl", "not AIDL".getBytes(UTF_8)));

        assertThat(new AidlCompiler().include(archive).generate(List.of(input)))
                .containsOnlyKeys("I.java")
                .hasEntrySatisfying("I.java", text -> assertThat(text).contains("import lib.Item;"));
    }

    @Test
    void anArchiveCanBeAnInput() throws Exception {
        Path archive = zip("lib.aar", Map.of("aidl/lib/Item.aidl", ITEM));

        assertThat(new AidlCompiler().generate(List.of(input, archive))).containsOnlyKeys("I.java", "lib/Item.java");
    }

    @Test
    void aFaultInAnEntryNamesTheArchiveAndTheEntry() throws IOException {
        Path archive = zip("lib.aar", Map.of("aidl/lib/Item.aidl", "package lib;\nparcelable Item {".getBytes(UTF_8)));

        assertThat(refusal(new AidlCompiler().include(archive)).toString())
                .startsWith(archive + "!/aidl/lib/Item.aidl:2:");
    }

    @ParameterizedTest
    @ValueSource(strings = {"../Item.aidl", "aidl/../../Item.aidl", "/lib/Item.aidl", "..\\Item.aidl", "C:/Item.aidl"})
    void anEntryThatLeadsOutsideIsRefused(String entry) throws IOException {
        assertRefused(zip("lib.aar", Map.of(entry, ITEM)), "'" + entry + "' leads outside");
    }

    @Test
    void hugeEntriesAreRefused() throws IOException {
        assertRefused(zip("one.jar", Map.of("Big.aidl", new byte[9 << 20])), "'Big.aidl' is larger than the limit");

        Map<String, byte[]> many = new HashMap<>();
        for (int i = 0; i < 5; i++) many.put(i + ".aidl", new byte[7 << 20]);
        assertRefused(zip("many.jar", many), "add up to more than the limit");
    }

    @Test
    void aDamagedArchiveIsRefused() throws IOException {
        Path archive = zip("lib.jar", Map.of("lib/Item.aidl", ITEM));
        byte[] whole = Files.readAllBytes(archive);

        Files.writeString(archive, new String(whole, ISO_8859_1).replace("size", "side"), ISO_8859_1);
        assertRefused(archive, "'lib/Item.aidl' has a wrong checksum");
        assertRefused(Files.write(archive, Arrays.copyOf(whole, whole.length / 2)), "damaged");
        assertRefused(Files.write(archive, new byte[0]), "damaged");
        assertRefused(folder.resolve("absent.aar"), "no such file");
    }

    private AidlCompiler android() throws IOException {
        Map<String, String> sources = new HashMap<>();
        for (String text : List.of(
                "android.os class Parcel {}",
                "android.os interface Parcelable {}",
                "android.os interface IInterface {}",
                "android.a class Plain { public static class Inner extends Twin {} }",
                "android.a class Twin implements android.os.Parcelable {}",
                "android.b class Twin implements android.os.Parcelable {}",
                "android.a class Slice<T> extends Twin {}",
                "com.android class Slice implements android.os.Parcelable {}",
                "android.a interface IFoo extends android.os.IInterface { class Stub {} }",
                "android.a @interface Level { byte LOW = -1; byte HIGH = 1; }")) {
            String[] words = text.split("[ <]", -1);
            sources.put(
                    words[0].replace('.', '/') + "/" + words[2] + ".java",
                    "package " + words[0] + "; public" + text.substring(words[0].length()));
        }
        Map<String, byte[]> entries = new HashMap<>();
        Javac.compile(sources)
                .classFiles()
                .forEach((name, bytes) -> entries.put(name.replace('.', '/') + ".class", bytes));
        return new AidlCompiler().api(Api.ANDROID).framework(zip("android.jar", entries));
    }

    @Test
    void aFrameworkGivesParcelablesInterfacesAndEnums() throws Exception {
        use("""
                import android.a.Plain;
                import android.b.Twin;
                parcelable I {
                    Slice<Twin> slice; Plain.Inner inner; Inner same; android.a.IFoo foo;
                    android.a.Level level = android.a.Level.LOW;
                }""");

        assertThat(android().generate(List.of(input)).get("I.java"))
                .contains("import android.a.Slice;", "import android.b.Twin;", "Slice<Twin> slice;")
                .contains(
                        "Plain.Inner inner;", "Plain.Inner same;", "IFoo.Stub.asInterface", "byte level = Level.LOW;");
    }

    @Test
    void whatAFrameworkCannotGiveIsExplained() throws IOException {
        AidlCompiler compiler = android();

        use("parcelable I { Twin twin; }");
        assertThat(refusal(compiler).hint()).isEqualTo("import one of [android.a.Twin, android.b.Twin]");
        use("parcelable I { android.a.Plain plain; }");
        assertThat(refusal(compiler).message()).contains("neither a Parcelable nor a binder interface");
        use("parcelable I { Intent intent; }");
        assertThat(refusal(new AidlCompiler()).hint()).contains("--api android --framework");
        assertThatIllegalStateException()
                .isThrownBy(() -> compiler.api(Api.JBINDER).generate(List.of(input)));
    }

    @ParameterizedTest
    @CsvSource({
        "readme.txt, has no class android.os.Parcel",
        "classes.dex, holds dex code",
        "android/os/Parcel.class, is not a class file"
    })
    void aJarThatIsNoFrameworkIsRefused(String entry, String cause) throws IOException {
        Path jar = zip("framework.jar", Map.of(entry, ITEM));

        Problem problem = refusal(new AidlCompiler().api(Api.ANDROID).framework(jar));

        assertThat(problem.file()).isEqualTo(jar);
        assertThat(problem.message()).contains(cause);
    }

    @Test
    void theSdksListOfParcelablesServesInPlaceOfAJar() throws AidlException {
        Path list = new Workspace(folder).write("framework.aidl", "parcelable android.content.Intent;");
        use("interface I { void send(in Intent intent); }");

        assertThat(new AidlCompiler()
                        .api(Api.ANDROID)
                        .include(list)
                        .generate(List.of(input))
                        .get("I.java"))
                .contains("import android.content.Intent;");
    }
}
