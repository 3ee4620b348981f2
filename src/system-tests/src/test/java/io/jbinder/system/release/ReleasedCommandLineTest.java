package io.jbinder.system.release;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The released commands, options and exit codes, as far as they show without a driver. */
@Tag("host")
class ReleasedCommandLineTest {
    @TempDir
    Path folder;

    /** Reads them from the completion script, which says of each option whether it takes a value. */
    private static List<String> commandsAndOptions(Version version) throws Exception {
        List<String> found = new ArrayList<>();
        String command = "";
        Matcher line = Pattern.compile("function _picocli_(\\w+)\\(|local (commands|flag_opts|arg_opts)=\"(.*)\"")
                .matcher(version.run(List.of("completion")).out());
        while (line.find()) {
            if (line.group(1) != null) command = line.group(1);
            else for (String word : line.group(3).split(" ", -1)) found.add(command + " " + line.group(2) + " " + word);
        }
        found.removeIf(entry -> entry.endsWith(" "));
        return found;
    }

    @Test
    void everyCommandAndOptionIsStillThere() throws Exception {
        List<String> released = commandsAndOptions(Version.RELEASED);

        assertThat(released).contains("jbinder commands call", "jbinder_device_add arg_opts '--mode'");
        assertThat(commandsAndOptions(Version.CURRENT)).containsAll(released);
    }

    /** The wording may change. What a code means shows in the lines that end with it, here and on the driver. */
    @Test
    void everyExitCodeIsStillThere() throws Exception {
        Comparison help = Comparison.exiting(0, List.of("--help"));
        List<String> released = exitCodes(help.released().out());

        assertThat(released).hasSizeGreaterThan(10);
        assertThat(exitCodes(help.current().out())).containsAll(released);
    }

    private static List<String> exitCodes(String help) {
        return help.lines()
                .filter(line -> line.matches(" +\\d+ +\\S.*"))
                .map(line -> line.strip().split(" ", 2)[0])
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "0, --version",
        "0, call --help",
        "2, device",
        "2, nonsense",
        "2, list --nonsense",
        "2, list --timeout soon",
        "2, list --android 3",
        "2, check",
        "10, servicemanager --check --policy /absent",
        "10, aidl -o /absent /absent.aidl",
    })
    void aLineEndsWithTheSameCode(int code, String line) throws Exception {
        Comparison.exiting(code, List.of(line.split(" ")));
    }

    @Test
    void theCompilerReportsTheSameFilesAndErrors() throws Exception {
        Path good = Version.RELEASE_FOLDER.resolve("jbinder/share/aidl");
        Path bad = Files.writeString(folder.resolve("IBad.aidl"), "interface IBad { Strin get(); }");
        String out = folder.resolve("out").toString();

        Comparison.exiting(0, List.of("aidl", "--json", "-o", out, good.toString()))
                .keepsFields();
        Comparison.exiting(10, List.of("aidl", "--json", "-o", out, bad.toString()))
                .keepsFields();
    }

    @Test
    void policyFilesOpenInEveryEncoding() throws Exception {
        String sample = Files.readString(Version.RELEASE_FOLDER.resolve("jbinder/share/android.policy"));
        Path file = folder.resolve("policy");
        for (byte[] saved : List.of(
                sample.getBytes(UTF_8),
                ("\ufeff" + sample.replace("\n", "\r\n").replace("  ", "\t")).getBytes(UTF_8),
                sample.getBytes(UTF_16))) {
            Files.write(file, saved);
            Comparison.exiting(0, List.of("servicemanager", "--check", "--policy", file.toString()));
        }
    }

    @Test
    void theMavenPluginKeepsItsGoalsAndParameters() throws IOException {
        String descriptor = "META-INF/maven/plugin.xml";
        try (FileSystem jar =
                FileSystems.newFileSystem(Version.RELEASE_FOLDER.resolve("api/jbinder-aidl-maven-plugin.jar"))) {
            List<String> released = parameters(jar.getPath(descriptor));

            assertThat(released).contains("test-compile testSourceDirectory");
            assertThat(parameters(Version.CHECKOUT.resolve("src/aidl-maven-plugin/target/classes/" + descriptor)))
                    .containsAll(released);
        }
    }

    private static List<String> parameters(Path descriptor) throws IOException {
        List<String> found = new ArrayList<>();
        String goal = "";
        Matcher element =
                Pattern.compile("<goal>(.*)<|<parameter>\\s*<name>(.*)<").matcher(Files.readString(descriptor));
        while (element.find()) {
            if (element.group(1) != null) goal = element.group(1);
            else found.add(goal + " " + element.group(2));
        }
        return found;
    }
}
