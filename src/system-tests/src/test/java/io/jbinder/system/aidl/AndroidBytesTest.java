package io.jbinder.system.aidl;

import static io.jbinder.system.aidl.Values.point;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.BadParcelableException;
import io.jbinder.Parcel;
import io.jbinder.Parcelable;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Generated parcelables against the bytes that Android 14's C++ Parcel writes in {@code aidl_bytes.cpp}. */
@Tag("oracle")
class AndroidBytesTest {
    private static final String END_MARK = "7e7e7e7e";
    private static final Map<String, String> ANDROID = new HashMap<>();

    @BeforeAll
    static void askAndroid() throws Exception {
        Path file = Path.of(System.getProperty("jbinder.root", ""), "src/system-tests/target/peers/a14/aidl_bytes");
        Process program = new ProcessBuilder(file.toAbsolutePath().toString())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        program.inputReader().lines().map(line -> line.split(" ", 2)).forEach(row -> ANDROID.put(row[0], row[1]));
        assertThat(program.waitFor()).isZero();
    }

    private static void assertWritten(String name, Parcelable value) {
        assertThat(HexFormat.of().formatHex(Values.bytesOf(value)) + END_MARK)
                .as(name)
                .isEqualTo(ANDROID.get(name));
    }

    private static <T> T read(String name, Parcelable.Creator<T> creator) {
        try (Parcel parcel = Values.parcelOf(HexFormat.of().parseHex(ANDROID.get(name)))) {
            T value = parcel.readTypedObject(creator);
            assertThat(parcel.readInt()).as("the word after " + name).isEqualTo(HexFormat.fromHexDigits(END_MARK));
            return value;
        }
    }

    @Test
    void everyMemberOfAUnion() {
        Map<String, Shape> shapes = Map.ofEntries(
                Map.entry("radius", new Shape()),
                Map.entry("name", Shape.name("r\u00f8\ud801\udc37")),
                Map.entry("corner", Shape.corner(point(3, -4))),
                Map.entry("color", Shape.color(Color.DARK)),
                Map.entry("palette", Shape.palette(new byte[] {Color.BLUE, Color.DARK})),
                Map.entry("size", Shape.size(Shape.Size.HUGE)),
                Map.entry("filled", Shape.filled(true)),
                Map.entry("letter", Shape.letter('\uffe5')),
                Map.entry("area", Shape.area(-0.5)),
                Map.entry("labels", Shape.labels(List.of("a", ""))),
                Map.entry("path", Shape.path(new Point[] {point(1, 2), null})),
                Map.entry("other", Shape.other(Shape.Tag.labels)));
        shapes.forEach((name, shape) -> {
            assertWritten(name, shape);
            assertThat(read(name, Shape.CREATOR)).isEqualTo(shape);
        });
    }

    @Test
    void aUnionMemberOfANewerVersionIsAnError() {
        assertThatThrownBy(() -> read("newerUnion", Shape.CREATOR))
                .isInstanceOf(BadParcelableException.class)
                .hasMessage("io.jbinder.system.aidl.Shape has no member with the tag 12");
    }

    @Test
    void fixedArrays() {
        Grid grid = new Grid();
        grid.key = new byte[] {1, 2, 3, 4, -1};
        grid.switches = new boolean[] {true, false};
        grid.letters = new char[] {'a', '\uffe5'};
        grid.stamps = new long[] {-1, 1L << 40};
        grid.names = new String[] {"left", ""};
        grid.corners = new Point[][] {{point(1, 2), point(3, 4)}};
        grid.sparse = new String[] {null, "x"};

        assertWritten("grid", grid);
        assertThat(read("grid", Grid.CREATOR)).isEqualTo(grid);
    }

    @Test
    void aFixedArrayOfAnotherLengthIsAnErrorBothWays() {
        assertThatThrownBy(() -> read("widerGrid", Grid.CREATOR)).isInstanceOf(BadParcelableException.class);
        Grid grid = new Grid();
        grid.cells = new int[2][4];
        assertThatThrownBy(() -> Values.bytesOf(grid)).isInstanceOf(BadParcelableException.class);
    }

    @Test
    void holders() {
        Extensible value = new Extensible();
        value.before = 1;
        value.after = 2;
        assertWritten("emptyHolder", value);
        assertThat(read("emptyHolder", Extensible.CREATOR).extension.getParcelable(Point.class))
                .isNull();

        value.extension.setParcelable(point(5, 6));
        assertWritten("fullHolder", value);
        Extensible received = read("fullHolder", Extensible.CREATOR);
        assertThat(received.after).isEqualTo(2);
        assertWritten("fullHolder", received);
        assertThat(received.extension.getParcelable(Point.class)).isEqualTo(point(5, 6));
    }

    @Test
    void holdersOfVintfStability() {
        Extensible.Stable value = new Extensible.Stable();
        assertWritten("emptyStableHolder", value);
        assertThatThrownBy(() -> value.extension.setParcelable(point(1, 2))).isInstanceOf(BadParcelableException.class);

        Extensible.Stable.Part part = new Extensible.Stable.Part();
        part.number = 9;
        value.extension.setParcelable(part, Extensible.Stable.Part.class.getCanonicalName());
        assertWritten("fullStableHolder", value);
        Extensible.Stable received = read("fullStableHolder", Extensible.Stable.CREATOR);
        assertThat(received.extension.getParcelable(Extensible.Stable.Part.class).number)
                .isEqualTo(9);
    }

    @Test
    void anOlderReaderSkipsNewFields() {
        Person.Old person = read("newPerson", Person.Old.CREATOR);

        assertThat(person).hasToString("Old{id: 42, name: Ada}");
        assertWritten("oldPerson", person);
    }

    @Test
    void aNewerReaderKeepsItsDefaults() {
        Person.New person = read("oldPerson", Person.New.CREATOR);
        assertThat(person).hasToString("New{id: 42, name: Ada, visits: -1, home: null, color: GREEN}");

        person.visits = 3;
        person.home = point(1, 2);
        person.color = Color.BLUE;
        assertWritten("newPerson", person);
        assertThat(read("newPerson", Person.New.CREATOR)).isEqualTo(person);
    }
}
