package io.jbinder.aidl;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A file as people save it compiles like a clean one. */
class EncodingsTest {
    private static final String CLEAN = """
            package p;
            /**
             * Caf\u00e9 \u2013 5 \u20ac.
             */
            interface I {
                // Counts.
                int count();
            }
            """;

    @TempDir
    Path folder;

    private Map<String, String> compile(byte[] bytes) throws AidlException {
        Workspace files = new Workspace(folder);
        files.write("I.aidl", bytes);
        return files.generate();
    }

    private void assertLikeClean(String text, Charset charset) throws AidlException {
        Map<String, String> clean = compile(CLEAN.getBytes(UTF_8));
        assertThat(clean.get("p/I.java")).contains("Caf\u00e9 \u2013 5 \u20ac.", "Counts.");
        assertThat(compile(text.getBytes(charset))).isEqualTo(clean);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void unicodeWithAByteOrderMark(String charset) throws AidlException {
        assertLikeClean("\ufeff" + CLEAN.replace("\n", "\r\n"), Charset.forName(charset));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void aWideEncodingWithoutItsMarkIsRefusedWithTheRemedy(String charset) {
        Workspace files = new Workspace(folder);
        files.write("I.aidl", CLEAN.getBytes(Charset.forName(charset)));

        assertThat(files.onlyProblem().hint()).isEqualTo("save it as UTF-8");
    }

    @Test
    void theWesternCodePageChangesOnlyTheComments() throws AidlException {
        String clean = compile(CLEAN.getBytes(UTF_8)).get("p/I.java");

        assertThat(compile(CLEAN.getBytes(Charset.forName("windows-1252"))).get("p/I.java"))
                .isEqualTo(clean.replaceAll("[\u00e9\u2013\u20ac]", "\ufffd"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"Shift_JIS", "GBK", "Big5"})
    void anotherCodePageInAComment(String charset) throws AidlException {
        // Some of these end in the byte of a backslash.
        String text = "// \u8868\u80fd\n/* \u529f\u8868*/ interface I { int count(); }";

        assertThat(compile(text.getBytes(Charset.forName(charset))).get("I.java"))
                .contains("int count()");
    }

    @Test
    void lineEndsAndBlanks() throws AidlException {
        assertLikeClean(CLEAN.replace("\n", "\r"), UTF_8);
        assertLikeClean(CLEAN.strip(), UTF_8);
        assertLikeClean(CLEAN + "// the end, with no newline", UTF_8);
        assertLikeClean(CLEAN + "\u001a", UTF_8);
        assertLikeClean(CLEAN.replace("    ", "\u00a0\t"), UTF_8);
        assertLikeClean(CLEAN.replace(" * ", "\u00a0*\u00a0").replace("// ", "//\u00a0"), UTF_8);
    }

    @Test
    void oneStrayByteLeavesTheRestOfAUtf8FileAlone() throws AidlException {
        String text = "/** Caf\u00e9 \u2013 it#s */ interface I { const String S = \"\\u20ac\"; }";
        byte[] bytes = text.getBytes(UTF_8);
        bytes[new String(bytes, ISO_8859_1).indexOf('#')] = (byte) 0x92;

        assertThat(compile(bytes).get("I.java")).contains("Caf\u00e9 \u2013 it\ufffds", "S = \"\\u20ac\"");
    }

    @Test
    void aLiteralThatOnlyLooksLikeUtf8IsNotGuessed() {
        // In GBK, the bytes of this literal happen to be valid UTF-8.
        String text = "// \u8868\u80fd\u529f\ninterface I { const String S = \"\u6a21\"; }";

        Workspace files = new Workspace(folder);
        files.write("I.aidl", text.getBytes(Charset.forName("GBK")));

        assertThat(files.onlyProblem().hint()).isEqualTo("save the file as UTF-8");
    }

    @Test
    void aLiteralInAnUnknownCodePageIsNotGuessed() {
        Workspace files = new Workspace(folder);
        files.write("I.aidl", "interface I {\r\n const String S = \"caf\u00e9\"; }".getBytes(ISO_8859_1));

        Problem problem = files.onlyProblem();

        assertThat(problem.line()).isEqualTo(2);
        assertThat(problem.hint()).isEqualTo("save the file as UTF-8");
    }
}
