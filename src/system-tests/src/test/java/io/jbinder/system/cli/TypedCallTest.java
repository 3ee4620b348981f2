package io.jbinder.system.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** call and describe from .aidl files, against AOSP's own test service and against typed_service.cpp. */
class TypedCallTest {
    private static final String AOSP = "android.aidl.tests.ITestService";

    @RegisterExtension
    static final Lab lab = new Lab();

    @TempDir
    static Path folder;

    private static Path android10;
    private static Child shop;

    @BeforeAll
    static void serve() throws IOException {
        lab.androidManager("a14");
        shop = lab.cpp("a14", "typed_service");
        android10 = lab.newDevice();
        lab.androidManager("a10", android10);
        lab.on(android10).peer("a10", "aidl_test_service");
        Path files = Files.createDirectory(folder.resolve("shop"));
        Files.writeString(files.resolve("Broken.aidl"), "a file that no call needs");
        Files.writeString(files.resolve("Gift.aidl"), "package shop; parcelable Gift { int ribbons; }");
        Files.writeString(files.resolve("IShop.aidl"), """
                package shop;
                import android.os.PersistableBundle;
                interface IShop {
                    @Backing(type="byte") enum Size { SMALL = 1, LARGE = -2 }
                    @Backing(type="long") enum Batch { FIRST = 0x10000000000L }
                    union Extra { int sugar = 2; String note; }
                    parcelable Order {
                        String item;
                        int count = 3;
                        Size size = Size.SMALL;
                        Size[] sizes;
                        Batch batch;
                        Extra[] extras;
                        int[2][3] grid;
                        ParcelableHolder extension;
                    }
                    Extra order(inout Order order, out byte[] receipt);
                    oneway void ring(int times);
                    Map<String, Gift> wrap(in Map<String, Gift> gifts, inout PersistableBundle options);
                }
                """);
        shop.awaitLine("serving");
        Run.on(android10, "wait", AOSP).succeeds();
    }

    private static Run shop(String command, String... words) {
        return Run.on(lab.device(), command, concat(words, "--aidl", folder.toString(), "shop"));
    }

    private static Run aosp(String... words) {
        String files = System.getenv("JBINDER_PEERS") + "/src/a10/system/tools/aidl/tests";
        return Run.on(android10, "call", concat(words, "--json", "--aidl", files, AOSP));
    }

    private static String[] concat(String[] last, String... first) {
        return Stream.concat(Stream.of(first), Stream.of(last)).toArray(String[]::new);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            RepeatBoolean true                    | {"result":true}
            RepeatByte -128                       | {"result":-128}
            RepeatLong -9223372036854775808       | {"result":-9223372036854775808}
            RepeatFloat 3.14                      | {"result":3.14}
            RepeatDouble NaN                      | {"result":"NaN"}
            RepeatUtf8CppString 42é               | {"result":"42é"}
            RepeatNullableIntArray null           | {"result":null}
            RepeatMap {"a":1}                     | {"result":{"a":1}}
            ReverseChar ["a","世"] 2              | {"result":["世","a"],"out":{"repeated":["a","世"]}}
            ReverseStringList ["x",""]            | {"result":["","x"],"out":{"repeated":["x",""]}}
            GetOtherTestService pal               | {"result":{"binder":"android.aidl.tests.INamedCallback"}}
            TakesAnIBinder @android.aidl.tests.ITestService | {}
            RepeatParcelFileDescriptor /dev/null  | {"result":{"fd":"/dev/null"}}
            """)
    void aospsServiceAnswers(String line, String reply) {
        assertThat(aosp(line.split(" ")).succeeds()).isEqualTo(reply + "\n");
    }

    @Test
    void fieldsThatAreLeftOutGetTheirDefaults() {
        JsonNode parcel =
                aosp("FillOutStructuredParcelable", "{\"f\": 17}").json().at("/out/parcel");
        assertThat(parcel.get("shouldContainThreeFs")).hasToString("[17,17,17]");
        assertThat(parcel.get("shouldBeJerry").asText()).isEqualTo("Jerry");
        assertThat(parcel.get("charDefaultsToC").asText()).isEqualTo("C");
        assertThat(parcel.get("floatDefaultsToPi").asDouble()).isEqualTo(3.14);
        assertThat(parcel.get("arrayDefaultsTo123")).hasToString("[1,2,3]");
    }

    @Test
    void anExceptionIsReportedBothWays() {
        Run run = aosp("ThrowServiceException", "-5").exits(9);
        assertThat(run.err()).contains("threw ServiceSpecificException -5");
        assertThat(Run.parse(run.out()).at("/exception/errorCode").asInt()).isEqualTo(-5);
    }

    @Test
    void unionsEnumsFixedArraysHoldersAndOutParameters() {
        String order = """
                {"item": "tea", "size": "LARGE", "sizes": ["LARGE", 1], "batch": "FIRST",
                 "extras": [{"sugar": 1}, {"note": "hot"}], "grid": [[1, 2, 3], [4, 5, 6]],
                 "extension": {"type": "shop.Gift", "value": {"ribbons": 1}}}""";
        assertThat(shop("call", "order", order, "3").json()).isEqualTo(Run.parse("""
                {"result": {"note": "thanks"},
                 "out": {"order": {"item": "tea!", "count": 6, "size": "SMALL", "sizes": ["LARGE", "SMALL", 7], "batch": 5,
                                   "extras": [{"note": "hot"}, {"sugar": 1}], "grid": [[4, 5, 6], [1, 2, 3]],
                                   "extension": {"type": "shop.Gift", "value": {"ribbons": 2}}},
                         "receipt": [-1, -1, -1]}}"""));
        assertThat(shop("call", "order", "{}", "0").json().at("/out/order")).isEqualTo(Run.parse("""
                {"item": "!", "count": 6, "size": "LARGE", "sizes": [7], "batch": "FIRST", "extras": [],
                 "grid": [[0, 0, 0], [0, 0, 0]], "extension": null}"""));
    }

    @Test
    void typedMapsAndBundles() {
        assertThat(shop("call", "wrap", "{\"tea\": {\"ribbons\": 7}}", "{\"cups\": 2}", "--json")
                        .succeeds())
                .isEqualTo("{\"result\":{\"milk\":{\"ribbons\":0}},\"out\":{\"options\":{\"cups\":\"2\"}}}\n");
    }

    @Test
    void oneWayByNameAndByCode() {
        assertThat(shop("call", "ring", "2").succeeds()).isEmpty();
        shop.awaitLine("rang 2 one-way");
        assertThat(Run.on(lab.device(), "call", "shop", "2", "i32", "3", "--oneway")
                        .succeeds())
                .isEmpty();
        shop.awaitLine("rang 3 one-way");
    }

    @Test
    void everyArgumentTypeOfServiceCallArrives() throws IOException {
        String file = Files.writeString(folder.resolve("leaf"), "leaf").toString();
        try (var open = ParcelFileDescriptor.open(Path.of(file), ParcelFileDescriptor.MODE_READ_ONLY)) {
            String[] files = {"fd", file, "afd", file, "nfd", Integer.toString(open.getFd())};
            String[] words = concat(files, "shop 4 i64 -1099511627776 f 1.5 d -2.25 s16 hé null".split(" "));
            assertThat(Run.on(lab.device(), "call", words).succeeds()).startsWith("0x00000000: 00000000  ");
        }
    }

    @Test
    void anArgumentComesFromAFileOrFromStandardInput() throws IOException {
        Path gifts = Files.writeString(folder.resolve("gifts.json"), "{\"tea\":\r\n {\"ribbons\": 7}}\r\n");
        assertThat(shop("call", "wrap", "--arg-file", gifts.toString(), "{\"cups\": 2}")
                        .json()
                        .at("/out/options/cups")
                        .asText())
                .isEqualTo("2");
        new Run(() -> {}, "5\n", Run.line(lab.device(), "call", "shop", "2", "i32", "--arg-file", "-", "--oneway"))
                .succeeds();
        shop.awaitLine("rang 5 one-way");
    }

    @Test
    void describeNeedsNoServiceForAnInterfacesName() {
        assertThat(Run.on(lab.device(), "describe", "shop.IShop", "--aidl", folder.toString())
                        .succeeds())
                .isEqualTo(shop("describe").succeeds());
        assertThat(Run.on(lab.device(), "describe", "shop.IOther", "--aidl", folder.toString())
                        .fails(1))
                .contains("No service 'shop.IOther'", "Nor is an interface shop.IOther");
    }

    @Test
    void describeListsTheMethods() {
        assertThat(shop("describe").succeeds().lines())
                .startsWith(
                        "shop.IShop",
                        "    1  shop.IShop.Extra order(inout shop.IShop.Order order, out byte[] receipt)",
                        "    2  oneway void ring(int times)")
                .hasSize(4);
        assertThat(shop("describe", "--json").json().at("/methods/1"))
                .hasToString("{\"name\":\"ring\",\"code\":2,\"signature\":\"oneway void ring(int times)\"}");
    }

    @Test
    void mistakesAreExplained() {
        assertThat(shop("call", "sell").fails(2)).contains("has no method 'sell'");
        assertThat(shop("call", "order", "{}").fails(2))
                .contains("takes 2 arguments (order, the length of receipt), not 1");
        assertThat(Run.on(lab.device(), "call", "shop", "ring", "1").fails(2)).contains("--aidl");
        assertThat(Run.on(lab.device(), "describe", "manager", "--aidl", folder.toString())
                        .fails(10))
                .contains("android.os.IServiceManager");
    }
}
