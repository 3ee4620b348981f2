package io.jbinder.system.setup;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Saves the files of docs/apps.md, and runs its commands. */
@Tag("host")
@Tag("gradle")
@Tag("slow")
class AppsPageTest {
    @RegisterExtension
    static final Gradle gradle = new Gradle();

    @Test
    void theServiceIsKilledOnBothTransports(@TempDir Path project) throws Exception {
        Page page = Page.read(Outcome.CHECKOUT.resolve("docs/apps.md"));
        for (String block : page.blocks("aidl|kotlin")) {
            String file = block.substring("// ".length(), block.indexOf('\n'));
            // The page is written for one JDK, and the tests run on any.
            Gradle.write(
                    project.resolve(file),
                    block.replace(
                            "jvmToolchain(25)",
                            "jvmToolchain(" + Runtime.version().feature() + ")"));
        }
        List<String> commands = page.blocks("sh").getFirst().lines().toList();

        assertThat(commands).hasSize(2);
        for (String command : commands) {
            String[] arguments = command.substring("gradle ".length()).split(" ");
            assertThat(gradle.run(project, arguments).expect(0).out())
                    .contains("aNoteOutlivesACrash(ServiceLauncher) PASSED");
        }
    }
}
