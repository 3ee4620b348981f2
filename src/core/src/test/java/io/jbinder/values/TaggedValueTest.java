package io.jbinder.values;

import static io.jbinder.values.Parcels.bytes;
import static io.jbinder.values.Parcels.ints;
import static io.jbinder.values.Parcels.pass;
import static io.jbinder.values.Parcels.words;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.BadParcelableException;
import io.jbinder.OpaqueValue;
import io.jbinder.Parcel;
import io.jbinder.WireFormat;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class TaggedValueTest {
    private static boolean foreignCodeRan;

    static final class Trap implements Serializable {
        private static final long serialVersionUID = 1;

        private void readObject(ObjectInputStream in) {
            foreignCodeRan = true;
        }
    }

    static final class LoudClass {
        static {
            foreignCodeRan = true;
        }

        private LoudClass() {}
    }

    @Test
    void containersStateTheirLengthFromAndroid13() {
        assertThat(words("12", p -> p.writeValue(List.of(7)))).containsExactly(11, 1, 1, 7);
        assertThat(words("13", p -> p.writeValue(List.of(7)))).containsExactly(11, 12, 1, 1, 7);
        assertThat(words("13", p -> p.writeList(List.of(7)))).containsExactly(1, 1, 7);
    }

    @Test
    void aValueIsNotCopiedIntoAFormatThatWouldMisreadIt() {
        try (Parcel old = Parcel.obtain(WireFormat.parse("11"));
                Parcel recent = Parcel.obtain(WireFormat.parse("13"))) {
            old.writeValue(List.of(7));
            assertThatThrownBy(() -> recent.appendFrom(old, 0, old.dataSize()))
                    .hasMessageContaining("tagged value or bundle was written for Android 11");
        }
    }

    @Test
    void aSerializedObjectIsKeptAndNeverDeserialized() throws IOException {
        ByteArrayOutputStream serialized = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(serialized)) {
            out.writeObject(new Trap());
        }
        Consumer<Parcel> write = p -> {
            p.writeInt(21);
            p.writeString(Trap.class.getName());
            p.writeByteArray(serialized.toByteArray());
        };
        OpaqueValue value = (OpaqueValue) pass("12", write, Parcels::readElement);
        assertThat(value.className()).isEqualTo(Trap.class.getName());
        assertThat(bytes("12", p -> p.writeValue(value))).isEqualTo(bytes("12", write));
        assertThat(foreignCodeRan).isFalse();
    }

    @Test
    void aPeersClassNameLoadsNothingAndIsEscapedInMessages() {
        for (String name : List.of(TaggedValueTest.class.getName() + "$LoudClass", "a\nb")) {
            assertThatThrownBy(() -> pass("12", ints(4).andThen(p -> p.writeString(name)), Parcels::readElement))
                    .isInstanceOf(BadParcelableException.class)
                    .hasMessageContaining(name.replace("\n", "\\u000a"));
        }
        assertThat(foreignCodeRan).isFalse();
    }

    @Test
    void anExpectedParcelableIsReadAndAnotherStaysOpaque() {
        List<Object> list = List.of(new Point(1, 2), "after");
        List<Object> read = pass("12", p -> p.writeList(list), p -> p.readArrayList(Point.class));
        assertThat(read).isEqualTo(list);

        List<Object> opaque = pass("14", p -> p.writeList(list), Parcel::readArrayList);
        assertThat(((OpaqueValue) opaque.getFirst()).read(Point.CREATOR)).isEqualTo(new Point(1, 2));
        assertThat(opaque.getLast()).isEqualTo("after");
        assertThatThrownBy(() -> bytes("12", p -> p.writeList(opaque)))
                .hasMessageContaining("came from Android 14 and was never read");
    }

    @Test
    void aTypeWithNoWireFormIsRefusedByName() {
        assertThatThrownBy(() -> bytes("14", p -> p.writeValue(new UUID(1, 2))))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("java.util.UUID");
    }

    @Test
    void lyingLengthsAndUnknownTagsAreRefused() {
        assertRefused("14", "length of 2147483644 bytes", 11, 0x7ffffffc, 0);
        assertRefused("14", "length of -4 bytes", 11, -4, 0);
        assertRefused("14", "runs past the length", 11, 8, 1, 1, 7);
        assertRefused("14", "count of 1 values, with 0 bytes left", 11, 4, 1, 1, 7);
        assertRefused("12", "count of 2147483647", 11, Integer.MAX_VALUE);
        assertRefused("12", "count of -2", 2, -2);
        assertRefused("14", "Unknown value tag 33", 33);
        assertRefused("14", "Unknown kind of text 2", 10, 2, -1);
        assertRefused("14", "span of the unknown kind 99", 10, 0, 0, 0, 99);
    }

    @Test
    void anUnknownParcelablesNameCannotReachPastWhatEnclosesIt() {
        assertRefused("14", "A value runs past", 4, 4, 1, 'a');
        assertRefused("12", "A bundle runs past", 3, 16, 0x4c444e42, 1, -1, 4, 1, 'a');
    }

    @Test
    void anOpaqueValueKeepsAllThatItsLengthCovers() {
        for (int[] wire : new int[][] {{21, 16, 1, 'a', 0, 99}, {12, 8, 0, 99}}) {
            Object value = pass("14", ints(wire), Parcels::readElement);
            assertThat(words("14", p -> p.writeValue(value))).containsExactly(wire);
        }
    }

    @Test
    void nestingEndsAtOneHundredLevels() {
        assertThat(pass("12", nestedLists(100), (Parcel p) -> p.readValue(null) instanceof List<?>))
                .isTrue();
        assertThatThrownBy(() -> pass("12", nestedLists(101), p -> p.readValue(null)))
                .hasMessageContaining("100 deep");
        List<Object> cycle = new ArrayList<>();
        cycle.add(List.of(cycle));
        assertThatThrownBy(() -> bytes("14", p -> p.writeList(cycle))).hasMessageContaining("100 deep");
    }

    @Test
    void mapKeysThatCouldTakeMoreThanLinearTimeAreRefused() {
        Map<Object, Object> colliding = new HashMap<>();
        for (long i = 0; i <= 256; i++) colliding.put(i << 32 | i, null);
        assertThatThrownBy(() -> pass("14", p -> p.writeMap(colliding), Parcel::readHashMap))
                .hasMessageContaining("More than 256 keys");
        assertThatThrownBy(() -> pass("14", p -> p.writeMap(Map.of(Map.of(), 1)), Parcel::readHashMap))
                .hasMessageContaining("key cannot be");
    }

    @Test
    void styledTextKeepsItsSpansOnlyInItsOwnRelease() {
        // "a" in red: kind 2 has one word, then come start, end and flags.
        int[] red = {0, 1, 'a', 2, 0xffff0000, 0, 1, 33, 0};
        CharSequence text = pass("14", ints(red), Parcel::readCharSequence);
        assertThat(text.toString()).isEqualTo("a");
        assertThat(words("14", p -> p.writeCharSequence(text))).containsExactly(red);
        assertThat(words("10", p -> p.writeCharSequence(text))).containsExactly(1, 1, 'a');
    }

    private static Consumer<Parcel> nestedLists(int depth) {
        return parcel -> {
            for (int i = 0; i < depth; i++) ints(11, 1).accept(parcel);
            parcel.writeValue(null);
        };
    }

    private static void assertRefused(String release, String reason, int... words) {
        assertThatThrownBy(() -> pass(release, ints(words), Parcels::readElement))
                .isInstanceOf(BadParcelableException.class)
                .hasMessageContaining(reason);
    }
}
