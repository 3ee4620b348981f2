package io.jbinder.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.BitSet;
import java.util.List;
import org.junit.jupiter.api.Test;

class TextTest {
    private static final String HOSTILE = "a\u001b[2J\n\r\t\u007f\u009b\u202e\u2028\ud800\"\\z";

    @Test
    void nothingInALineActsOnATerminal() {
        assertThat(Text.line(HOSTILE)).isEqualTo("a\\u001b[2J\\n\\r\\t\\u007f\\u009b\\u202e\\u2028\\ud800\"\\z");
    }

    @Test
    void lettersOfAnyScriptStay() {
        assertThat(Text.line("héllo 世界 😀")).isEqualTo("héllo 世界 😀");
    }

    @Test
    void jsonIsPrintableAndExactButForHalfPairs() throws IOException {
        String json = Json.compact(Json.object(HOSTILE, List.of(HOSTILE, "é😀")));
        assertThat(Text.line(json)).isEqualTo(json);
        String whole = HOSTILE.replace('\ud800', '\ufffd');
        var read = new ObjectMapper().readTree(json).get(whole);
        assertThat(read.get(0).asText()).isEqualTo(whole);
        assertThat(read.get(1).asText()).isEqualTo("é😀");
    }

    @Test
    void jsonQuotesNumbersThatItHasNoFormFor() {
        assertThat(Json.compact(
                        new Object[] {Double.NaN, Float.NEGATIVE_INFINITY, 3.14f, Long.MIN_VALUE, new int[] {1}}))
                .isEqualTo("[\"NaN\",\"-Infinity\",3.14,-9223372036854775808,[1]]");
    }

    @Test
    void aStreamIsFilteredWhereverItIsCut() throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (OutputStream filter = new TextFilter(out)) {
            for (byte b : "é😀\t\u001b]0;x\u0007\n".getBytes(UTF_8)) filter.write(b);
            filter.write(new byte[] {(byte) 0x9b, 'x', (byte) 0xc3});
        }
        assertThat(out.toString(UTF_8)).isEqualTo("é😀\t\\u001b]0;x\\u0007\n\\x9bx\\xc3");
    }

    @Test
    void aLongStreamArrivesWhole() throws IOException {
        String text = "世界 😀\n".repeat(10_000);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (OutputStream filter = new TextFilter(out)) {
            filter.write(text.getBytes(UTF_8));
        }
        assertThat(out.toString(UTF_8)).isEqualTo(text);
    }

    @Test
    void oneHugeCellLeavesTheOtherRowsAligned() {
        Table table = new Table("NAME", "PID");
        table.add("x".repeat(1000), 1);
        table.add("a\nb", null);
        assertThat(table.toString().lines()).containsExactly("NAME  PID", "x".repeat(1000) + "  1", "a\\nb  -");
    }

    @Test
    void theHexDumpIsAndroids() {
        byte[] data = ByteBuffer.allocate(24)
                .order(ByteOrder.nativeOrder())
                .putInt(0)
                .putInt(0x73682a85)
                .putInt(0x100)
                .putInt(1)
                .array();
        BitSet hidden = new BitSet();
        hidden.set(20, 24);
        // The first row is as Android 14's `service call` prints these bytes.
        assertThat(HexDump.of(data, hidden).lines())
                .containsExactly(
                        "0x00000000: 00000000 73682a85 00000100 00000001 '.....*hs........'",
                        "0x00000010: 00000000 --------                   '........'");
    }
}
