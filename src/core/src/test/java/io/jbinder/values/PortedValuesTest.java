package io.jbinder.values;

import static io.jbinder.values.Parcels.pass;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.BadParcelableException;
import io.jbinder.Bundle;
import io.jbinder.Parcel;
import io.jbinder.Parcelable;
import io.jbinder.PersistableBundle;
import io.jbinder.WireFormat;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Parcels and bundles as hand-written Android code uses them. */
@SuppressWarnings("unchecked")
class PortedValuesTest {
    private static final Point POINT = new Point(1, 2);
    private static final Allowed ALLOWED = new Allowed(3);

    /** A peer's name must never reach a loader. */
    private static final ClassLoader LOADER = new ClassLoader(null) {
        @Override
        public Class<?> loadClass(String name) {
            throw new AssertionError("Asked for " + name);
        }
    };

    public record Allowed(int number) implements Parcelable {
        public static final Creator<Allowed> CREATOR = new Creator<>() {
            @Override
            public Allowed createFromParcel(Parcel in) {
                return new Allowed(in.readInt());
            }

            @Override
            public Allowed[] newArray(int size) {
                return new Allowed[size];
            }
        };

        @Override
        public void writeToParcel(Parcel out, int flags) {
            out.writeInt(number);
        }
    }

    @BeforeAll
    static void allow() {
        Parcel.allowParcelables(Allowed.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"12", "14"})
    void aClassThatIsNamedOrAllowedIsRead(String release) {
        try (Parcel parcel = Parcel.obtain(WireFormat.parse(release))) {
            parcel.writeParcelable(POINT, 0);
            parcel.writeParcelable(ALLOWED, 0);
            parcel.writeParcelable(ALLOWED, 0);
            parcel.writeParcelableCreator(POINT);
            parcel.writeParcelableArray(new Point[] {POINT, null}, 0);
            parcel.writeParcelableList(List.of(ALLOWED), 0);
            parcel.writeArray(new Object[] {"a", ALLOWED});
            parcel.writeList(List.of(POINT));
            parcel.writeMap(Map.of("key", POINT));
            parcel.writeValue(List.of(ALLOWED));
            parcel.setDataPosition(0);

            assertThat(parcel.readParcelable(LOADER, Point.class)).isEqualTo(POINT);
            Allowed byLoader = parcel.readParcelable(LOADER);
            Allowed byNull = parcel.readParcelable(null);
            assertThat(List.of(byLoader, byNull)).containsOnly(ALLOWED);
            assertThat(parcel.readParcelableCreator(null, Point.class)).isSameAs(Point.CREATOR);
            assertThat(parcel.readParcelableArray(null, Point.class)).containsExactly(POINT, null);
            assertThat(parcel.readParcelableList(new ArrayList<>(List.of(new Allowed(0))), LOADER))
                    .containsExactly(ALLOWED);
            assertThat(parcel.readArray(null)).containsExactly("a", ALLOWED);
            assertThat(parcel.readArrayList(null, Point.class)).containsExactly(POINT);
            assertThat(parcel.readHashMap(LOADER, String.class, Point.class)).isEqualTo(Map.of("key", POINT));
            assertThat(parcel.readValue(LOADER)).isEqualTo(List.of(ALLOWED));
            parcel.enforceNoDataAvail();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"12", "14"})
    void anyOtherClassIsRefusedByName(String release) {
        Bundle bundle = new Bundle();
        bundle.putParcelable("point", POINT);
        Map<Consumer<Parcel>, Function<Parcel, Object>> reads = Map.of(
                p -> p.writeParcelable(POINT, 0), p -> p.readParcelable(LOADER),
                p -> p.writeParcelable(POINT, 1), p -> p.readParcelable(LOADER, Parcelable.class),
                p -> p.writeParcelableCreator(POINT), p -> p.readParcelableCreator(LOADER),
                p -> p.writeParcelableArray(new Point[] {POINT}, 0), p -> p.readParcelableArray(LOADER),
                p -> p.writeValue(Map.of(1, List.of(POINT))), p -> p.readValue(LOADER),
                p -> p.writeList(List.of(POINT)), p -> p.readArrayList(LOADER, String.class),
                p -> p.writeBundle(bundle), p -> p.readBundle(LOADER).getParcelable("point"));
        reads.forEach((write, read) -> assertThatThrownBy(() -> pass(release, write, read))
                .isInstanceOf(BadParcelableException.class)
                .hasMessageContainingAll(Point.class.getName(), "Parcel.allowParcelables"));
    }

    @Test
    void aValueOfAnotherTypeIsRefused() {
        assertThatThrownBy(
                        () -> pass("14", p -> p.writeParcelable(ALLOWED, 0), p -> p.readParcelable(null, Point.class)))
                .hasMessage("Expected a " + Point.class.getName() + ", but got a " + Allowed.class.getName());
        assertThatThrownBy(() -> pass("14", p -> p.writeList(List.of(1)), p -> p.readArrayList(null, String.class)))
                .hasMessage("Expected a java.lang.String, but got a java.lang.Integer");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Parcel.allowParcelables(String.class))
                .withMessageContaining("CREATOR");
    }

    @Test
    void listsAndMapsAreAddedTo() {
        List<String> list = new ArrayList<>(List.of("old"));
        Map<String, Integer> map = new HashMap<>(Map.of("old", 1));
        try (Parcel parcel = Parcel.obtain()) {
            parcel.writeList(List.of("a"));
            parcel.writeList(List.of("b"));
            parcel.writeMap(Map.of("a", 2));
            parcel.writeMap(Map.of("b", 3));
            parcel.setDataPosition(0);
            parcel.readList(list, null);
            parcel.readList(list, LOADER, String.class);
            parcel.readMap(map, LOADER);
            parcel.readMap(map, null, String.class, Integer.class);
        }
        assertThat(list).containsExactly("old", "a", "b");
        assertThat(map).isEqualTo(Map.of("old", 1, "a", 2, "b", 3));
    }

    @Test
    void aBundlesParcelablesNeedNoClassOnceItIsAllowed() {
        Bundle sent = new Bundle(4);
        sent.putParcelable("one", ALLOWED);
        sent.putParcelableArray("array", new Parcelable[] {ALLOWED});
        sent.putParcelableArrayList("list", List.of(ALLOWED));
        sent.putParcelable("point", POINT);
        sent.putInt("number", 1);
        Bundle bundle = pass("14", p -> p.writeBundle(sent), p -> p.readBundle(LOADER));
        assertThat(bundle.getClassLoader()).isSameAs(LOADER);
        assertThat(bundle.<Allowed>getParcelable("one")).isEqualTo(ALLOWED);
        assertThat(bundle.getParcelableArray("array")).containsExactly(ALLOWED);
        assertThat(bundle.<Allowed>getParcelableArrayList("list")).containsExactly(ALLOWED);
        assertThat(bundle.<Allowed>getParcelable("number")).isNull();
        bundle.expect(Point.class);
        assertThat(bundle.deepCopy().<Point>getParcelable("point")).isEqualTo(POINT);
    }

    @Test
    void aDeepCopySharesNoContainer() {
        PersistableBundle persistable = new PersistableBundle(1);
        persistable.putIntArray("numbers", new int[] {1});
        Bundle inner = new Bundle(persistable);
        Bundle bundle = new Bundle();
        bundle.putParcelableArrayList("list", Arrays.asList(inner, persistable));
        Bundle deep = bundle.deepCopy();
        assertThat(deep).isEqualTo(bundle).isEqualTo(bundle.clone());

        persistable.getIntArray("numbers")[0] = 2;
        List<Parcelable> copies = deep.getParcelableArrayList("list");
        assertThat(((Bundle) copies.get(0)).getIntArray("numbers")).containsExactly(1);
        assertThat(((PersistableBundle) copies.get(1)).getIntArray("numbers")).containsExactly(1);
        assertThat(((PersistableBundle) persistable.clone()).getIntArray("numbers"))
                .containsExactly(2);
    }

    @Test
    void theEmptyBundlesStayEmpty() {
        Bundle other = new Bundle();
        other.putInt("a", 1);
        List<Runnable> changes = List.of(
                () -> Bundle.EMPTY.putInt("a", 1),
                () -> Bundle.EMPTY.putAll(other),
                () -> Bundle.EMPTY.readFromParcel(null),
                () -> PersistableBundle.EMPTY.putInt("a", 1));
        changes.forEach(
                change -> assertThatThrownBy(change::run).hasMessageEndingWith("Bundle.EMPTY cannot be changed"));
        assertThat(Bundle.EMPTY.getParcelable("a", Point.class)).isNull();
        Bundle copy = Bundle.EMPTY.deepCopy();
        copy.putInt("a", 1);
        assertThat(copy).isEqualTo(other);
    }

    @Test
    void capacityGrowsAndKeepsTheContent() {
        try (Parcel parcel = Parcel.obtain()) {
            parcel.writeInt(7);
            parcel.setDataCapacity(300_000);
            parcel.setDataCapacity(0);
            parcel.writeInt(8);
            assertThat(parcel.dataCapacity()).isGreaterThanOrEqualTo(300_000);
            assertThat(parcel.marshall()).containsExactly(7, 0, 0, 0, 8, 0, 0, 0);
        }
    }
}
