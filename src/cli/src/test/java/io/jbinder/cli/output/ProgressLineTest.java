package io.jbinder.cli.output;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import org.junit.jupiter.api.Test;

class ProgressLineTest {
    private final ByteArrayOutputStream screen = new ByteArrayOutputStream();
    private long millis;
    private final ProgressLine line = new ProgressLine(screen, () -> millis * 1_000_000);

    @Test
    void aShortRunShowsNothing() {
        millis = 1999;
        line.files("Reading", 1, 1);
        line.close();

        assertThat(screen.size()).isZero();
    }

    @Test
    void bytesGetABar() {
        millis = 2000;
        line.bytes("Copying", 10 << 20, 40 << 20);

        assertThat(screen.toString(US_ASCII)).isEqualTo("\rCopying [#####...............] 10 of 40 MiB");
    }

    @Test
    void aLongRunCountsAFewTimesASecondAndLeavesAnEmptyLine() {
        for (int done = 1; done <= 3; done++) {
            millis = 1900 + 100L * done;
            line.files("Reading", done, 3);
        }
        line.close();

        assertThat(screen.toString(US_ASCII))
                .isEqualTo("\rReading 1 of 3 files\rReading 3 of 3 files\r" + " ".repeat(20) + "\r");
    }
}
