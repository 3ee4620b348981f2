package io.jbinder.cli.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Mock-ups of /proc for the doubtful cases. A process without an fd folder is another user's. */
class PidsTest {
    private static final Path DEVICE = Path.of("/dev/zero");
    private static final String HOST = "pid:[4026531836]";
    private static final String CONTAINER = "pid:[4026532000]";

    @TempDir
    Path root;

    private Path process(String pids, String commandLine) throws IOException {
        Path folder = Files.createDirectories(root.resolve("proc/" + pids.replaceFirst(" .*", "")));
        Files.writeString(folder.resolve("status"), "Name:\tx\nNStgid:\t" + pids.replace(' ', '\t') + "\nNSpid:\n");
        Files.writeString(folder.resolve("cmdline"), commandLine.replace(' ', '\0'));
        return folder;
    }

    private static void opens(Path process, Path file) throws IOException {
        Files.createSymbolicLink(Files.createDirectory(process.resolve("fd")).resolve("3"), file);
    }

    private Pids seenFrom(String namespace, String ownPids, int managerPid) throws IOException {
        Path self = process(ownPids, "jbinder list");
        Files.createSymbolicLink(Files.createDirectory(self.resolve("ns")).resolve("pid"), Path.of(namespace));
        Files.createSymbolicLink(root.resolve("proc/self"), self);
        return new Pids(new Host(root), DEVICE, managerPid);
    }

    @Test
    void aUserOfAnAndroidsHostGetsWhatIsCertain() throws IOException {
        process("20", "");
        process("5020 20", "/system/bin/servicemanager");
        process("300", "sshd");
        process("5300 300", "system_server");
        process("5301 301", "audioserver");
        process("7301 301", "nginx");
        process("5302 302", "vold");
        opens(process("7302 302", "bash"), Path.of("/dev/null"));
        Pids pids = seenFrom(HOST, "9000", 20);

        assertThat(pids.fromManager(20)).hasToString("5020");
        assertThat(pids.fromManager(300)).hasToString("5300");
        assertThat(pids.fromManager(301)).hasToString("301@manager");
        assertThat(pids.fromManager(302)).hasToString("5302");
        assertThat(pids.fromService(300)).hasToString("300@service");
    }

    @Test
    void aNamesakeInOurContainerIsNotTakenForAPeerInAnother() throws IOException {
        opens(process("1", "java -cp a.jar:jbinder-servicemanager.jar Shop"), DEVICE);
        Pids pids = seenFrom(CONTAINER, "40", 1);
        assertThat(pids.fromManager(1)).hasToString("1@manager");
        assertThat(pids.fromService(1)).hasToString("1@service");
    }

    @Test
    void aManagerInOurContainerCountsAsWeDo() throws IOException {
        opens(process("7", "java io.jbinder.cli.Main servicemanager"), DEVICE);
        assertThat(seenFrom(CONTAINER, "40", 7).fromManager(12)).hasToString("12");
    }

    @Test
    void theProcOfAnotherNamespaceTellsNothing() throws IOException {
        assertThat(new Host(root).sharesPidsWithDriver()).isFalse();
        opens(process("7", "servicemanager"), DEVICE);
        assertThat(seenFrom(CONTAINER, "9000 1", 7).fromManager(7)).hasToString("7@manager");
    }
}
