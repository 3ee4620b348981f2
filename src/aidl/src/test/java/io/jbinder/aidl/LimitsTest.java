package io.jbinder.aidl;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Large input works, and absurd input is refused. */
class LimitsTest {
    private static final int HOTSPOT_LIMIT = 8000;

    @TempDir
    Path folder;

    private static String repeat(int count, IntFunction<String> part) {
        return IntStream.range(0, count).mapToObj(part).collect(joining("\n"));
    }

    private Workspace file(String text) {
        return new Workspace(folder).with("T.aidl", text);
    }

    /** The offset of the last instruction of the longest method. */
    private int longestMethod(Javac classes, String className) {
        Path file = new Workspace(folder)
                .write("Disassembled.class", classes.classFiles().get(className));
        StringWriter listing = new StringWriter();
        PrintWriter out = new PrintWriter(listing);
        assertThat(ToolProvider.findFirst("javap").orElseThrow().run(out, out, "-c", "-p", file.toString()))
                .isZero();
        return Pattern.compile("(?m)^ +(\\d+): [a-z]")
                .matcher(listing.toString())
                .results()
                .mapToInt(line -> Integer.parseInt(line.group(1)))
                .max()
                .orElseThrow();
    }

    @Test
    void fiveThousandMethodsCompileAndEachReachesItsOwn() throws Exception {
        Workspace files = file("@JavaDelegator interface T {"
                + repeat(5000, i -> "String m" + i + "(int a" + i + ") = " + (15_000 - 3 * i) + ";") + "}");

        Javac classes = Javac.withScript(files.generate(), """
                T.Stub stub = new T.Delegator(new T.Default() {
                    public String m0(int a) { return "first" + a; }
                    public String m127(int a) { return "edge" + a; }
                    public String m4999(int a) { return "last" + a; }
                });
                T service = T.Stub.asInterface(remote(stub));
                try (Parcel data = Parcel.obtain()) {
                    data.writeInterfaceToken("T");
                    return service.m0(1) + service.m127(2) + service.m128(3) + service.m4999(4)
                            + stub.transact(2, data, null, 0) + stub.transact(20_000, data, null, 0);
                }
                """);

        assertThat(classes.runScript()).isEqualTo("first1edge2nulllast4falsefalse");
        assertThat(longestMethod(classes, "T$Stub")).isLessThan(HOTSPOT_LIMIT);
        assertThat(longestMethod(classes, "T$Stub$Handlers1")).isLessThan(HOTSPOT_LIMIT);
    }

    @Test
    void largeParcelablesUnionsAndEnumsWork() throws Exception {
        Workspace files = file("@JavaDerive(toString=true) parcelable T {"
                + repeat(2000, i -> "long[2] f" + i + ";")
                + "@JavaDerive(equals=true, toString=true) union U {" + repeat(500, i -> "E m" + i + ";") + "}"
                + "@JavaDerive(toString=true) @Backing(type=\"int\") enum E {" + repeat(1000, i -> "V" + i + ",")
                + "} }");

        Javac classes = Javac.withScript(files.generate(), """
                T value = new T();
                value.f1999 = new long[] {1, 2};
                String text = copy(value, T.CREATOR).toString();
                return text.substring(text.indexOf("f1998")) + copy(T.U.m499(T.E.V999), T.U.CREATOR);
                """);

        assertThat(classes.runScript()).isEqualTo("f1998: null, f1999: [1, 2]}U.m499(V999)");
        assertThat(longestMethod(classes, "T")).isLessThan(HOTSPOT_LIMIT);
        assertThat(longestMethod(classes, "T$U")).isLessThan(HOTSPOT_LIMIT);
    }

    @Test
    void twoThousandFilesThatDependOnEachOtherLink() throws AidlException {
        Workspace files = new Workspace(folder);
        for (int i = 0; i < 2000; i++) {
            String value = i == 1999 ? "0" : "E" + (i + 1) + ".A + 1";
            files.write("p/E" + i + ".aidl", "package p; @Backing(type=\"int\") enum E" + i + " { A = " + value + " }");
        }

        assertThat(files.constants("p.E0")).containsEntry("A", 1999);
    }

    @Test
    void longExpressionsNeedNoDeepStack() throws AidlException {
        Workspace files = file("interface T { const int SUM = 0" + " + 1".repeat(50_000) + "; const int SIGN = "
                + "-".repeat(50_001) + "1; const int DEEP = " + "(".repeat(60) + "2" + ")".repeat(60) + "; }");

        assertThat(files.constants("T"))
                .containsEntry("SUM", 50_000)
                .containsEntry("SIGN", -1)
                .containsEntry("DEEP", 2);
    }

    @Test
    void commentsMayStandAnywhereInAnExpression() throws AidlException {
        String tokens = "- ~ ( T . A + 1 ) * 8 >> 1 > 2".replace(" ", " /* ) */ ");

        assertThat(file("interface T { const int A = 1; const boolean B = " + tokens + "; // }\n}")
                        .constants("T"))
                .containsEntry("B", true);
    }

    static Stream<Arguments> absurdInputs() {
        return Stream.of(
                arguments("limit of 64", "interface T { const int X = " + "(".repeat(100_000)),
                arguments("limit of 64", "parcelable T { int[] x = " + "{".repeat(100_000)),
                arguments("limit of 64", "parcelable T { " + "List<".repeat(100_000)),
                arguments("limit of 64", "parcelable T { ".repeat(100_000)),
                arguments("limit of 8 MiB", " ".repeat(9 << 20)),
                arguments("limit of 1000000 tokens", ";".repeat(1_000_001)),
                arguments("never closed", "/* ".repeat(100_000)),
                arguments("characters in a name", "enum " + "T".repeat(201) + " { A }"),
                arguments("characters in a dotted name", "package a" + ".a".repeat(50_000) + "; enum T { A }"),
                arguments(
                        "characters in a nested name",
                        "parcelable " + "T".repeat(200) + " { enum " + "E".repeat(99) + " { A } }"),
                arguments("dimensions", "parcelable T { int" + "[1]".repeat(300) + " x; }"),
                arguments("parameters", "interface T { void f(" + repeat(200, i -> "long a" + i + ",") + "int z); }"),
                arguments("methods", "interface T {" + repeat(10_001, i -> "void m" + i + "();") + "}"),
                arguments("fields", "parcelable T {" + repeat(5_001, i -> "int f" + i + ";") + "}"),
                arguments("constants", "@Backing(type=\"int\") enum T {" + repeat(10_001, i -> "V" + i + ",") + "}"),
                arguments("default values", "parcelable T { int[] x = {" + "1,".repeat(9_000) + "}; }"),
                arguments(
                        "one class file",
                        "interface T {" + repeat(3000, i -> "Map<String, IBinder> m" + i + "();") + "}"),
                arguments(
                        "limit of 65534 bytes",
                        "interface T { const String S0 = \"ab\";"
                                + repeat(99, i -> "const String S" + (i + 1) + " = S" + i + " + S" + i + ";") + "}"));
    }

    @ParameterizedTest(name = "{index}: {0}")
    @MethodSource("absurdInputs")
    void isRefusedWithItsLimit(String message, String source) {
        assertThat(file(source).onlyProblem().message()).contains(message);
    }

    @Test
    void aSmallFileCannotExpandToGigabytesOfStrings() {
        Workspace files = file("interface T { const String S = \"" + "x".repeat(60_000) + "\";"
                + repeat(300, i -> "const String C" + i + " = S;") + "}");

        assertThat(files.failure().problems().get(0).message()).contains("add up to more than the limit");
    }
}
