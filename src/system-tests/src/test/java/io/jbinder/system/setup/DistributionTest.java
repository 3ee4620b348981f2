package io.jbinder.system.setup;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The archive that scripts/build makes, away from the checkout. */
class DistributionTest {
    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void runsManagerServiceAndTypedCallThroughALinkFromAPathWithSpaces(@TempDir Path folder) throws Exception {
        Path place = Files.createDirectory(folder.resolve("my tools"));
        Outcome.run("sh", "-c", "tar -C \"$0\" -xzf target/jbinder-*.tar.gz", place)
                .expect(0);
        Path home = place.resolve("jbinder");
        assertThat(home.resolve("lib/systemd/jbinder-servicemanager.service")).isRegularFile();
        Files.createSymbolicLink(folder.resolve("jb"), Path.of("my tools/jbinder/bin/jbinder"));

        Child manager = start(folder, "./jb servicemanager");
        manager.awaitLine("ready");
        start(
                        folder,
                        "java --enable-native-access=ALL-UNNAMED -XX:TieredStopAtLevel=1 -cp 'my tools/jbinder/lib/*'"
                                + " io.jbinder.examples.DemoService")
                .awaitLine("ready");

        String aidl = " --aidl 'my tools/jbinder/share/aidl'";
        start(folder, "./jb call register set 42" + aidl).succeed();
        assertThat(start(folder, "./jb call register get" + aidl).succeed()).isEqualTo("42\n");

        assertThat(start(folder, "./jb list --timeout 90").succeed())
                .containsPattern("^NAME.*\n(\\w+ +\\d+ +alive +\\S+\n){3}$");

        manager.signal(15);
        assertThat(manager.succeed()).hasLineCount(1);
    }

    private Child start(Path folder, String command) {
        return lab.start(
                "env",
                "XDG_CACHE_HOME=" + folder.resolve("no caches"),
                "JBINDER_JAVA_OPTS=-XX:TieredStopAtLevel=1",
                "sh",
                "-c",
                "cd \"$0\" && exec " + command,
                folder.toString());
    }
}
