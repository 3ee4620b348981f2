package io.jbinder.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.cli.command.Exit;
import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What the command does without a driver. */
class MainTest {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final ByteArrayOutputStream err = new ByteArrayOutputStream();

    @TempDir
    Path folder;

    private int run(String... args) {
        return Main.run(args, InputStream.nullInputStream(), out, err);
    }

    static Set<String> commands() {
        return Jbinder.tree().getSubcommands().keySet();
    }

    @ParameterizedTest
    @MethodSource("commands")
    void everyCommandHasHelpWithExamples(String command) {
        assertThat(run(command, "--help")).isZero();
        assertThat(out.toString(UTF_8)).contains("Usage: jbinder " + command).containsPattern("Examples:\n.*jbinder ");
    }

    @Test
    void theManualHasEveryCommandOptionAndExitCode() throws IOException {
        Path page = Path.of("docs/commands.md");
        String manual =
                Files.readString(Files.exists(page) ? page : Path.of("../..").resolve(page));
        Jbinder.tree().getSubcommands().forEach((name, command) -> {
            assertThat(manual).contains("`" + name);
            command.getCommandSpec()
                    .options()
                    .forEach(option -> assertThat(manual).contains(option.longestName()));
        });
        for (Exit exit : Exit.values()) assertThat(manual).contains("| " + exit.code + " | " + exit.meaning + " |");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            lis                       | Did you mean: jbinder list
            list --android 99         | Invalid value for option '--android'
            list --device             | Missing required parameter for option '--device'
            list --device=            | the path is empty
            list --json --json        | should be specified only once
            list --timeout 5d         | '5d' is not a number of seconds
            list --timeout=-1         | '-1' is not a number of seconds
            list extra                | Unmatched argument
            call power                | Missing required parameter
            device add x --mode 999   | --mode takes three octal digits
            trace --count 0           | --count must be at least 1
            trace --buffer 1          | --buffer takes 16 to
            trace --no-names --service x | --no-names leaves no names
            device                    | Usage: jbinder device
            """)
    void aWrongLineIsExplained(String line, String message) {
        assertThat(run(line.split(" "))).isEqualTo(2);
        assertThat(err.toString(UTF_8)).contains(message).doesNotContain("\tat ", "Exception");
        assertThat(out.size()).isZero();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            lsit                | Did you mean: jbinder list?
            LIST                | Did you mean: jbinder list?
            ls                  | Did you mean: jbinder list?
            dumpsys power       | Did you mean: jbinder dump?
            stat                | Did you mean: jbinder state or jbinder stats?
            docter              | Did you mean: jbinder doctor?
            service-manager     | Did you mean: jbinder servicemanager?
            desc                | Did you mean: jbinder describe?
            version             | Did you mean: jbinder --version?
            help trcae          | Did you mean: jbinder trace?
            device rm x         | Did you mean: jbinder device remove?
            device ad x         | Did you mean: jbinder device add?
            list --jsno         | Did you mean: --json?
            list -json          | Did you mean: --json?
            list --dev=/dev/x   | Did you mean: --device?
            ping --timout 1 x   | Did you mean: --timeout?
            --json list         | Options follow the command's name.
            banana              | See 'jbinder --help'.
            list --banana       | See 'jbinder list --help'.
            """)
    void aTypoGetsACloseGuessOrNone(String line, String secondLine) {
        assertThat(run(line.split(" "))).isEqualTo(2);
        assertThat(err.toString(UTF_8).lines()).element(1).isEqualTo(secondLine);
    }

    @ParameterizedTest
    @CsvSource({"help, --help", "help call, call --help", "help device add, device add --help", "help dump x, dump -h"})
    void helpIsAlsoACommand(String line, String same) {
        assertThat(run(same.split(" "))).isZero();
        String expected = out.toString(UTF_8);
        out.reset();
        assertThat(run(line.split(" "))).isZero();
        assertThat(out.toString(UTF_8)).contains("Usage:").isEqualTo(expected);
    }

    @Test
    void aBinderFsIsNotMountedOverFiles() throws IOException {
        Files.writeString(folder.resolve("thesis"), "");
        assertThat(run("device", "add", "x", "--mount", folder.toString())).isEqualTo(2);
        assertThat(err.toString(UTF_8)).contains("would hide its files");
    }

    @Test
    void removeLeavesOrdinaryFilesAlone() throws IOException {
        Path file = Files.writeString(folder.resolve("thesis"), "");
        assertThat(run("device", "remove", "thesis", "--mount", folder.toString()))
                .isEqualTo(4);
        assertThat(file).exists();
    }

    @Test
    void aCommandInAJvmOfItsOwnFailsInOneLine() throws IOException, InterruptedException {
        Process java = new ProcessBuilder(
                        System.getProperty("java.home") + "/bin/java",
                        "--enable-native-access=ALL-UNNAMED",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Main.class.getName(),
                        "list",
                        "--android=14",
                        "--device",
                        folder + "/absent")
                .start();
        assertThat(new String(java.getErrorStream().readAllBytes(), UTF_8))
                .startsWith("jbinder: Cannot open")
                .hasLineCount(1);
        assertThat(java.waitFor()).isIn(Exit.NO_DRIVER.code, Exit.NO_DEVICE.code);
    }

    @Test
    void aFullDiskIsAnError() throws IOException {
        try (OutputStream full = new FileOutputStream("/dev/full")) {
            assertThat(Main.run(new String[] {"--help"}, InputStream.nullInputStream(), full, err))
                    .isEqualTo(11);
        }
        assertThat(err.toString(UTF_8)).startsWith("jbinder: Cannot write the output");
    }

    @Test
    void bashCompletesCommandsAndOptions() throws IOException, InterruptedException {
        assertThat(run("completion")).isZero();
        Path script = Files.write(folder.resolve("completion"), out.toByteArray());
        Process bash = new ProcessBuilder("bash", "-c", """
                        source "$0"
                        try() { COMP_LINE=$*; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _complete_jbinder; echo "${COMPREPLY[@]}"; }
                        try jbinder doc
                        try jbinder list --js
                        """, script.toString()).start();
        assertThat(new String(bash.getInputStream().readAllBytes(), UTF_8).lines())
                .containsExactly("doctor", "--json");
        assertThat(bash.waitFor()).isZero();
    }

    @Test
    void aidlCompilesWithIncludes() throws IOException {
        Path include = Files.createDirectories(folder.resolve("include/lib"));
        Files.writeString(include.resolve("Item.aidl"), "package lib; parcelable Item { int size; }");
        Path input = Files.createDirectories(folder.resolve("aidl/demo")).resolve("IShop.aidl");
        Files.writeString(input, "package demo; import lib.Item; interface IShop { Item buy(); }");
        Path java = folder.resolve("out/demo/IShop.java");

        assertThat(run("aidl", "-I", folder + "/include", "-o", folder + "/out", "--json", folder + "/aidl"))
                .isZero();
        assertThat(out.toString(UTF_8)).isEqualTo("{\"files\":[\"" + java + "\"],\"errors\":[]}\n");
        assertThat(java).content().contains("Item buy()");
    }

    @Test
    void aidlWritesViewsButNotForAndroid() throws IOException {
        Path input = Files.writeString(folder.resolve("IScreen.aidl"), "interface IScreen { void show(in byte[] b); }");
        assertThat(run("aidl", "--views", "--api", "android", "-o", folder + "/out", input.toString()))
                .isEqualTo(Exit.USAGE.code);
        assertThat(err.toString(UTF_8)).contains("--views needs --api jbinder");
        assertThat(folder.resolve("out")).doesNotExist();

        assertThat(run("aidl", "--views", "-o", folder + "/out", input.toString()))
                .isZero();
        assertThat(folder.resolve("out/IScreen.java")).content().contains("show(ByteView b)");
    }

    @Test
    void aidlReportsErrorsAndWritesNothing() throws IOException {
        Path input = Files.writeString(folder.resolve("IShop.aidl"), "interface IShop {\n  Item buy();\n}");
        assertThat(run("aidl", "-o", folder + "/out", "--json", input.toString()))
                .isEqualTo(10);
        assertThat(err.toString(UTF_8)).startsWith(input + ":2:3: error: ");
        assertThat(out.toString(UTF_8)).contains("\"line\":2,\"column\":3");
        assertThat(folder.resolve("out")).doesNotExist();
    }
}
