package io.jbinder.values;

import static io.jbinder.values.Parcels.bytes;
import static io.jbinder.values.Parcels.pass;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.AndroidRelease;
import io.jbinder.BadParcelableException;
import io.jbinder.Bundle;
import io.jbinder.Parcel;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;

@PropertyDefaults(tries = 300, edgeCases = EdgeCasesMode.NONE)
class ParcelPropertiesTest {
    @Property(seed = "1")
    void taggedValuesComeBackEqualAndAligned(@ForAll AndroidRelease release, @ForAll("values") Object value) {
        String format = release.toString();
        Object read = pass(format, p -> p.writeValue(value), p -> Parcels.readElement(p, Point.class));
        assertThat(comparable(read)).isEqualTo(comparable(value));
        assertThat(bytes(format, p -> p.writeValue(value)).length % 4).isZero();
    }

    @Property(seed = "2")
    void everyUtf16StringComesBack(@ForAll char[] units, @ForAll long after) {
        String text = new String(units);
        List<Object> read = pass(
                "14",
                p -> {
                    p.writeString(text);
                    p.writeLong(after);
                },
                p -> List.of(p.readString(), p.readLong()));
        assertThat(read).containsExactly(text, after);
    }

    @Property(seed = "3")
    void bundlesComeBackEqual(@ForAll AndroidRelease release, @ForAll("bundles") Bundle bundle) {
        Object read = pass(release.toString(), p -> p.writeValue(bundle), p -> Parcels.readElement(p, Point.class));
        assertThat(read).isEqualTo(bundle).hasSameHashCodeAs(bundle);
    }

    @Property(seed = "4")
    void aBundleIsSentOnByteForByteWithoutItsClasses(@ForAll AndroidRelease release, @ForAll("bundles") Bundle bundle) {
        String format = release.toString();
        Bundle read = pass(format, p -> p.writeBundle(bundle), Parcel::readBundle);
        assertThat(bytes(format, p -> p.writeBundle(read))).isEqualTo(bytes(format, p -> p.writeBundle(bundle)));
    }

    @Property(seed = "5")
    void aValueCutShortIsRefused(
            @ForAll AndroidRelease release, @ForAll("values") Object value, @ForAll @IntRange(max = 9999) int cut) {
        byte[] whole = bytes(release.toString(), p -> p.writeArray(new Object[] {value}));
        int kept = cut % whole.length;
        assertThatThrownBy(() ->
                        pass(release.toString(), p -> p.unmarshall(whole, 0, kept), p -> p.readArrayList(Point.class)))
                .isInstanceOf(BadParcelableException.class);
    }

    @Property(seed = "6", tries = 1000)
    void oneChangedWordCausesNothingButARefusal(
            @ForAll AndroidRelease release,
            @ForAll("bundles") Bundle bundle,
            @ForAll @IntRange(max = 9999) int place,
            @ForAll int word) {
        byte[] whole = bytes(release.toString(), p -> p.writeBundle(bundle));
        // The fuzzer's header takes the place of the length and the magic number.
        byte[] input = Arrays.copyOfRange(whole, 4, Math.max(12, whole.length));
        ByteBuffer.wrap(input).order(ByteOrder.nativeOrder()).putInt(4 + 4 * (place % (input.length / 4 - 1)), word);
        input[0] = (byte) List.of(AndroidRelease.values()).indexOf(release);
        assertThatCode(() -> BundleFuzzer.fuzzerTestOneInput(input)).doesNotThrowAnyException();
    }

    @Property(seed = "7", tries = 1000)
    void arbitraryWordsCauseNothingButARefusal(
            @ForAll int header, @ForAll List<@IntRange(min = -2, max = 33) Integer> words) {
        ByteBuffer input = ByteBuffer.allocate(4 + 4 * words.size()).order(ByteOrder.nativeOrder());
        input.putInt(header * 0x9e3779b1);
        words.forEach(input::putInt);
        assertThatCode(() -> ParcelFuzzer.fuzzerTestOneInput(input.array())).doesNotThrowAnyException();
    }

    @Provide
    Arbitrary<Object> values() {
        return Arbitraries.recursive(
                () -> leaves(),
                inner -> Arbitraries.<Object>oneOf(
                        inner.list().ofMaxSize(4),
                        inner.list().ofMaxSize(4).map(List::toArray),
                        Arbitraries.maps(text(), inner).ofMaxSize(4),
                        bundles()),
                0,
                3);
    }

    @Provide
    Arbitrary<Bundle> bundles() {
        Arbitrary<Bundle> flat = bundlesOf(leaves());
        return bundlesOf(Arbitraries.<Object>oneOf(leaves(), leaves(), flat));
    }

    private static Arbitrary<Bundle> bundlesOf(Arbitrary<Object> values) {
        return Arbitraries.maps(text(), values).ofMaxSize(6).map(entries -> {
            Bundle bundle = new Bundle();
            entries.forEach(putInto(bundle));
            return bundle;
        });
    }

    private static BiConsumer<String, Object> putInto(Bundle bundle) {
        return (key, value) -> {
            switch (value) {
                case null -> bundle.putString(key, null);
                case String v -> bundle.putString(key, v);
                case Boolean v -> bundle.putBoolean(key, v);
                case Byte v -> bundle.putByte(key, v);
                case Character v -> bundle.putChar(key, v);
                case Short v -> bundle.putShort(key, v);
                case Integer v -> bundle.putInt(key, v);
                case Long v -> bundle.putLong(key, v);
                case Float v -> bundle.putFloat(key, v);
                case Double v -> bundle.putDouble(key, v);
                case byte[] v -> bundle.putByteArray(key, v);
                case char[] v -> bundle.putCharArray(key, v);
                case short[] v -> bundle.putShortArray(key, v);
                case float[] v -> bundle.putFloatArray(key, v);
                case long[] v -> bundle.putLongArray(key, v);
                case String[] v -> bundle.putStringArray(key, v);
                case Bundle v -> bundle.putBundle(key, v);
                default -> bundle.putParcelable(key, (Point) value);
            }
        };
    }

    private static Arbitrary<Object> leaves() {
        return Arbitraries.<Object>oneOf(
                        text(),
                        Arbitraries.of(true, false),
                        Arbitraries.bytes(),
                        Arbitraries.chars(),
                        Arbitraries.shorts(),
                        Arbitraries.integers(),
                        Arbitraries.longs(),
                        Arbitraries.floats().withStandardSpecialValues(),
                        Arbitraries.doubles().withStandardSpecialValues(),
                        Arbitraries.bytes().array(byte[].class).ofMaxSize(9),
                        Arbitraries.chars().array(char[].class).ofMaxSize(9),
                        Arbitraries.shorts().array(short[].class).ofMaxSize(9),
                        Arbitraries.floats().array(float[].class).ofMaxSize(9),
                        Arbitraries.longs().array(long[].class).ofMaxSize(9),
                        text().injectNull(0.2).array(String[].class).ofMaxSize(3),
                        Arbitraries.integers().map(x -> new Point(x, ~x)))
                .injectNull(0.05);
    }

    private static Arbitrary<String> text() {
        return Arbitraries.strings().ofMaxLength(7);
    }

    /** A form in which arrays compare by type and content. */
    private static Object comparable(Object value) {
        return switch (value) {
            case null -> "null";
            case List<?> list ->
                list.stream().map(ParcelPropertiesTest::comparable).toList();
            case Map<?, ?> map ->
                List.of(
                        "map",
                        comparable(map.entrySet().stream()
                                .map(e -> Arrays.asList(e.getKey(), e.getValue()))
                                .toList()));
            case Object[] array -> List.of(array.getClass(), comparable(Arrays.asList(array)));
            default ->
                value.getClass().isArray()
                        ? List.of(value.getClass(), Arrays.deepToString(new Object[] {value}))
                        : value;
        };
    }
}
