package io.jbinder.system.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The recipe of docs/mock.md, for a client on Android's libbinder. */
class MockOnTheDriverTest {
    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void aNativeClientUsesAFakeHal(@TempDir Path folder) throws IOException {
        lab.androidManager("a14");
        Run mock = LightsRecipe.start(
                folder, "--device=" + lab.device(), "--count=5", "--timeout=" + Wait.PATIENCE.toSeconds());
        assertThat(lab.cpp("a14", "lights_client", LightsRecipe.HASH).succeed()).contains("passed");
        assertThat(mock.succeeds())
                .hasLineCount(5)
                .contains(LightsRecipe.page().blocks().get(2));
    }
}
