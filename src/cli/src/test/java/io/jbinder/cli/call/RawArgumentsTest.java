package io.jbinder.cli.call;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Parcel;
import io.jbinder.cli.command.Failure;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The arguments of a call by code. The kernel tests hold the good ones against C++. */
class RawArgumentsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            i32 12abc          | '12abc' is not a whole number of 32 bits
            i32 4294967296     | is not a whole number of 32 bits
            i32 -2147483649    | is not a whole number of 32 bits
            i64                | 'i64' needs a value
            f 1e39             | too large
            d one              | 'one' is not a number
            int 1              | 'int' is no argument type
            nfd 99999          | Descriptor 99999 is not open
            fd /nonexistent    | /nonexistent
            """)
    void aBadRawArgumentIsRefused(String line, String message) {
        try (Parcel parcel = Parcel.obtain()) {
            assertThatThrownBy(() -> RawArguments.write(List.of(line.split(" ")), parcel))
                    .isInstanceOf(Failure.class)
                    .hasMessageContaining(message);
        }
    }

    @Test
    void rawNumbersMayBeUnsignedOrHexButAreNeverOctal() {
        assertThat(List.of("010", "0xffffffff", "-0x10", "4294967295"))
                .extracting(text -> (int) RawArguments.integer(text, 32))
                .containsExactly(10, -1, -16, -1);
    }
}
