package io.jbinder.invoke.internal.parcel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.BadParcelableException;
import io.jbinder.Parcel;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.invoke.Thrown;
import io.jbinder.invoke.internal.json.Argument;
import io.jbinder.invoke.internal.json.BadArgument;
import io.jbinder.invoke.internal.json.BinderSource;
import io.jbinder.invoke.internal.source.Catalog;
import io.jbinder.invoke.internal.source.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Bad arguments and bad replies. The kernel tests hold the good ones against C++. */
class ArgumentsTest {
    private static Catalog types;
    private static AidlType order;

    @BeforeAll
    static void declare(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("Order.aidl"), """
                parcelable Order {
                    enum Size { SMALL, LARGE }
                    union Extra { int sugar; String note; }
                    int count = 1;
                    @nullable(heap=true) Order next;
                    Size size;
                    Extra[] extras;
                    float[2] place;
                }
                """);
        Settings settings = new Settings();
        settings.aidl.add(folder);
        types = new Catalog(settings);
        order = new AidlType.Named(types.aidl().get("Order").symbol(), List.of(), false);
    }

    private static void encode(String word) {
        try (Parcel parcel = Parcel.obtain()) {
            new ValueEncoder(types, parcel, new BinderSource(_ -> null, _ -> null, false))
                    .write(order, Argument.parse("order", word, Argument.Form.JSON));
        }
    }

    private static Object decode(int... words) {
        try (Parcel parcel = Parcel.obtain()) {
            for (int word : words) parcel.writeInt(word);
            parcel.setDataPosition(0);
            return new ValueDecoder(types, parcel, Origin.REPLY, 0).read(order);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"count": 4294967296}            | order.count: expected a whole number from -2147483648 to 4294967295
            {"count": 0x100000000}           | order.count: expected a whole number from
            {"count": 0xff00ff00, "size": }  | order: bad JSON at column 31
            {"count": 1.5}                   | order.count: expected a whole number
            {"count": "1"}                   | order.count: expected a whole number
            {"count": null}                  | order.count: expected a whole number
            {"cuont": 1}                     | order: Order has no field 'cuont'; it has [count, next
            {"count": 1, "count": 2}         | Duplicate field 'count'
            {"count": 1                      | order: bad JSON at column 12
            {} {}                            | order: bad JSON
            tea                              | order: expected an object, found "tea"
            {"size": "HUGE"}                 | order.size: expected a number or one of [SMALL, LARGE]
            {"extras": [{"sugar": 1}, {}]}   | order.extras[1]: expected an object with one of [sugar, note]
            {"next": {"place": [1]}}         | order.next.place: expected 2 elements
            {"place": [1, 1e39]}             | order.place[1]: expected a number that fits a float
            """)
    void aBadTypedArgumentIsPinpointed(String word, String message) {
        assertThatThrownBy(() -> encode(word)).isInstanceOf(BadArgument.class).hasMessageContaining(message);
    }

    @Test
    void absurdNestingIsRefused() {
        assertThatThrownBy(() -> encode("{\"next\":".repeat(200) + "null" + "}".repeat(200)))
                .hasMessageContaining("100 deep");
        assertThatThrownBy(() -> encode("[".repeat(100_000))).hasMessageContaining("bad JSON");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            42          | "42"
            true        | "true"
            {"a": 1     | "{\\"a\\": 1"
            null        | null
            "null"      | "null"
            "a\\nb"     | "a\\nb"
            """)
    void aWordForAStringStandsForItself(String word, String json) {
        assertThat(Argument.parse("text", word, Argument.Form.TEXT).json()).hasToString(json);
    }

    @Test
    void anOlderServiceLeavesFieldsOutAndAnUnknownMemberStaysANumber() {
        assertThat(decode(1, 16, 5, 0, 9)).hasToString("{count=5, next=null, size=9}");
    }

    @Test
    void aLyingReplyIsAnError() {
        assertThatThrownBy(() -> decode(1, Integer.MAX_VALUE)).isInstanceOf(BadParcelableException.class);
        assertThatThrownBy(() -> decode(1, Integer.MIN_VALUE)).isInstanceOf(BadParcelableException.class);
        assertThatThrownBy(() -> decode(1, 20, 5, 0, 0, Integer.MAX_VALUE)).isInstanceOf(BadParcelableException.class);
        assertThatThrownBy(() -> decode(1, 28, 5, 0, 0, 1, 1, 7)).hasMessageContaining("no member with tag 7");
    }

    @Test
    void aPlainMinusOneIsNoException() {
        for (int word : new int[] {-1, -2, 42}) {
            try (Parcel reply = Parcel.obtain()) {
                reply.writeInt(word);
                assertThat(Thrown.guess(reply)).isNull();
            }
        }
    }
}
