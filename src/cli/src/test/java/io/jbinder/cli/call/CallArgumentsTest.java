package io.jbinder.cli.call;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

/** Arguments from files and from standard input. */
class CallArgumentsTest {
    @TempDir
    Path folder;

    private static List<String> read(byte[] input, String line) throws IOException {
        var parsed = new CommandLine(new CallCommand()).parseArgs(("service method " + line).split(" ", -1));
        return CallArguments.of(parsed, new ByteArrayInputStream(input))
                .getFirst()
                .words();
    }

    @Test
    void aFileTakesItsPlaceAmongTheWords() throws IOException {
        Path file = Files.writeString(folder.resolve("note"), "two\nlines\n\n");
        assertThat(read("in".getBytes(UTF_8), "a b --arg-file " + file + " --json c - --arg-file - -- --arg-file"))
                .containsExactly("a", "b", "two\nlines\n", "c", "-", "in", "--arg-file");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aFileReadsAlikeHoweverItWasSaved(String encoding) throws IOException {
        assertThat(read("\uFEFFthé\r\n".getBytes(Charset.forName(encoding)), "--arg-file -"))
                .containsExactly("thé");
    }

    @Test
    void whatCannotBeReadIsRefused() {
        assertThatThrownBy(() -> read("thé!".getBytes(ISO_8859_1), "--arg-file -"))
                .hasMessageContaining("not UTF-8 at byte 2");
        assertThatThrownBy(() -> read("tea".getBytes(UTF_16LE), "--arg-file -")).hasMessageContaining("NUL");
        assertThatThrownBy(() -> read(new byte[0], "--arg-file /dev/zero")).hasMessageContaining("more than 16 MiB");
        assertThatThrownBy(() -> read(new byte[0], "--arg-file " + folder)).hasMessageContaining("is a folder");
        assertThatThrownBy(() -> read(new byte[0], "--arg-file - --arg-file -")).hasMessageContaining("Only one");
    }
}
