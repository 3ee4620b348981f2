package io.jbinder.aidl;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Where an interface's VERSION and HASH come from. */
class VersionsTest {
    private static final String LAMP = "package p; interface ILamp { void on(); }";

    @TempDir
    Path folder;

    private Workspace frozen(String version, String hashes) {
        return new Workspace(folder.resolve("aidl_api/lamp/" + version))
                .with("p/ILamp.aidl", LAMP)
                .with(".hash", hashes);
    }

    @Test
    void theAnnotationGivesOnlyItsInterfaceAVersion() throws AidlException {
        var sources = new Workspace(folder)
                .with("p/ILamp.aidl", LAMP)
                .with("p/IFan.aidl", "package p; @VersionSupport(version=1 + 2) interface IFan { interface IInner {} }")
                .generate();

        assertThat(sources.get("p/IFan.java"))
                .containsOnlyOnce("int VERSION =")
                .contains("int VERSION = 3;", "getInterfaceVersion")
                .doesNotContain("HASH");
        assertThat(sources.get("p/ILamp.java")).doesNotContain("VERSION");
    }

    @ParameterizedTest
    @ValueSource(strings = {"0a\nbeef\n", "beef", "\uFEFFbeef\r\n", "0a\r\n beef\t\u00a0\r\n\r\n", "0a\rbeef\r"})
    void aFrozenVersionIsBuiltAsIfItsNumberAndHashWereGiven(String hashes) throws AidlException {
        Workspace plain = new Workspace(folder.resolve("plain")).with("p/ILamp.aidl", LAMP);
        var expected = new AidlCompiler().version(2).hash("beef").generate(List.of(plain.root()));
        Workspace files = frozen("2", hashes);

        assertThat(files.generate()).isEqualTo(expected);
        files.write(".hash", hashes.replace("\uFEFF", "").getBytes(UTF_16));
        assertThat(new AidlCompiler().generate(List.of(files.root().resolve("p/ILamp.aidl"))))
                .isEqualTo(expected);
    }

    @Test
    void theOptionsWinOverTheFolderAndTheCurrentSnapshotHasNoVersion() throws AidlException {
        List<Path> inputs = List.of(frozen("2", "beef").root());

        assertThat(new AidlCompiler().hash("own").generate(inputs).get("p/ILamp.java"))
                .contains("VERSION = 2;", "HASH = \"own\"");
        assertThat(new AidlCompiler().version(3).generate(inputs).get("p/ILamp.java"))
                .contains("VERSION = 3;")
                .doesNotContain("HASH");
        assertThat(frozen("current", "beef").generate().get("p/ILamp.java")).doesNotContain("VERSION", "HASH");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "beef\n>>>>>>> theirs\n"})
    void aDamagedHashFileIsAFault(String hashes) {
        Problem problem = frozen("2", hashes).onlyProblem();

        assertThat(problem.file()).hasFileName(".hash");
        assertThat(problem.message()).contains("no hash");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            (version=3) interface | says version 3, but its folder is that of 2
            (version=0) interface | at least 1
            ` interface`          | needs an argument
            (number=2) interface  | has no parameter 'number'
            (version=2) parcelable | is not allowed here
            """)
    void aWrongAnnotationIsAFault(String rest, String message) {
        Workspace files = frozen("2", "beef").with("p/X.aidl", "package p; @VersionSupport" + rest + " X {}");

        assertThat(files.onlyProblem().message()).contains(message);
    }

    @Test
    void theAnnotationMustAgreeWithTheOption() {
        new Workspace(folder).with("p/X.aidl", "package p; @VersionSupport(version=2) interface X {}");

        assertThatThrownBy(() -> new AidlCompiler().version(3).generate(List.of(folder)))
                .hasMessageContaining("says version 2, but the interface version is set to 3");
    }
}
