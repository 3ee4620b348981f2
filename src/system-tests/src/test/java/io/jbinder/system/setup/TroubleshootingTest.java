package io.jbinder.system.setup;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Readers search that page for a message, so it must follow when one is reworded. */
@Tag("host")
class TroubleshootingTest {
    @Test
    void everyQuotedMessageIsOneOfOurs() throws Exception {
        String page =
                Page.read(Outcome.CHECKOUT.resolve("docs/troubleshooting.md")).text();
        List<String> quoted = Pattern.compile("(?m)^\\| `([^`]+)`")
                .matcher(page)
                .results()
                .map(row -> row.group(1))
                .toList();
        String sources = Outcome.run(
                        "sh",
                        "-c",
                        "find */src/main src/*/src/main src/cli/src/dist src/with-binder -type f -exec cat {} +")
                .expect(0)
                .out()
                .replaceAll("\"\\s*\\+ \"", "");

        assertThat(quoted).hasSizeGreaterThan(20);
        assertThat(quoted.stream().filter(message -> !sources.contains(message)))
                .isEmpty();
    }
}
