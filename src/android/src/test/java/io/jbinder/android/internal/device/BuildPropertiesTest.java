package io.jbinder.android.internal.device;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BuildPropertiesTest {
    @TempDir
    Path folder;

    private int level(String text, String encoding) throws IOException {
        return BuildProperties.apiLevel(
                Files.writeString(folder.resolve("build.prop"), text, Charset.forName(encoding)));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ro.build.version.sdk=34",
                "#ro.build.version.sdk=33\nro.build.version.sdk_full=34.0\nro.build.version.sdk=34\n",
                "import /oem/oem.prop\r\n  ro.build.version.sdk = 34 \r\n",
                "ro.system.build.version.sdk=33\rro.build.version.sdk=34\rro.build.version.sdk=34",
                "ro.system.build.version.sdk=34\n",
                "[ro.build.version.release]: [14]\n[ro.build.version.sdk]: [34]\n"
            })
    void theLevelIsFound(String text) throws IOException {
        assertThat(level(text, "UTF-8")).isEqualTo(34);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void theEncodingDoesNotMatter(String encoding) throws IOException {
        assertThat(level("\uFEFFro.build.version.sdk=35\r\nro.product.model=Téléphone\r\n", encoding))
                .isEqualTo(35);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ro.build.id=1                                     | has no line ro.build.version.sdk=LEVEL
            ro.build.version.sdk=U                            | but is 'U'
            ro.build.version.sdk=34;ro.build.version.sdk=35   | but is '34' and '35'
            """)
    void aFaultIsNamedWithTheFile(String text, String fault) {
        assertThatThrownBy(() -> level(text.replace(';', '\n'), "UTF-8")).hasMessageContainingAll("build.prop", fault);
    }

    @Test
    void anEndlessFileIsRefused() {
        assertThatThrownBy(() -> BuildProperties.apiLevel(Path.of("/dev/zero")))
                .hasMessageContaining("larger than 4 MiB");
    }
}
