package io.jbinder.values;

import static io.jbinder.Parcelable.PARCELABLE_STABILITY_LOCAL;
import static io.jbinder.Parcelable.PARCELABLE_STABILITY_VINTF;
import static io.jbinder.values.Parcels.bytes;
import static io.jbinder.values.Parcels.ints;
import static io.jbinder.values.Parcels.pass;
import static io.jbinder.values.Parcels.words;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.BadParcelableException;
import io.jbinder.Parcel;
import io.jbinder.Parcelable;
import io.jbinder.ParcelableHolder;
import org.junit.jupiter.api.Test;

class ParcelableHolderTest {
    @Test
    void contentsStayUntilTheirClassIsNamed() {
        ParcelableHolder sent = new ParcelableHolder(PARCELABLE_STABILITY_LOCAL);
        sent.setParcelable(new Point(1, 2));
        ParcelableHolder received =
                pass("14", p -> sent.writeToParcel(p, 0), ParcelableHolder.CREATOR::createFromParcel);

        assertThatThrownBy(() -> received.getParcelable(Attachment.class))
                .isInstanceOf(BadParcelableException.class)
                .hasMessageContaining("contains a " + Point.class.getName());
        assertThat(bytes("14", p -> received.writeToParcel(p, 0)))
                .isEqualTo(bytes("14", p -> sent.writeToParcel(p, 0)));
        assertThat(received.getParcelable(Point.class)).isEqualTo(new Point(1, 2));
    }

    @Test
    void aNestedClassGoesUnderTheNameThatItsReadersKnow() {
        String forJava = "io.jbinder.values.ParcelableHolderTest$Nested";
        String forCpp = "io.jbinder.values.ParcelableHolderTest.Nested";
        ParcelableHolder holder = new ParcelableHolder(PARCELABLE_STABILITY_LOCAL);
        holder.setParcelable(new Nested());
        assertThat(nameSent("14", holder)).isEqualTo(forJava);
        assertThat(nameSent("14:vendor", holder)).isEqualTo(forCpp);

        for (String name : new String[] {forJava, forCpp}) {
            holder.setParcelable(new Nested(), name);
            ParcelableHolder received =
                    pass("14", p -> holder.writeToParcel(p, 0), ParcelableHolder.CREATOR::createFromParcel);
            assertThat(received.getParcelable(Nested.class)).isEqualTo(new Nested());
            assertThat(nameSent("14", received)).isEqualTo(name);
        }
    }

    public record Nested() implements Parcelable {
        public static final Creator<Nested> CREATOR = new Creator<>() {
            @Override
            public Nested createFromParcel(Parcel in) {
                return new Nested();
            }

            @Override
            public Nested[] newArray(int size) {
                return new Nested[size];
            }
        };

        @Override
        public void writeToParcel(Parcel out, int flags) {}
    }

    private static String nameSent(String format, ParcelableHolder holder) {
        return pass(format, p -> holder.writeToParcel(p, 0), p -> {
            p.readLong();
            return p.readString();
        });
    }

    @Test
    void anEmptyHolderIsItsStabilityAndAZero() {
        ParcelableHolder holder = new ParcelableHolder(PARCELABLE_STABILITY_VINTF);
        assertThat(words("14", p -> holder.writeToParcel(p, 0))).containsExactly(1, 0);
        assertThat(holder.getParcelable(Point.class)).isNull();
    }

    @Test
    void stabilityAndLengthAreChecked() {
        ParcelableHolder holder = new ParcelableHolder(PARCELABLE_STABILITY_VINTF);
        assertThatThrownBy(() -> holder.setParcelable(new Point(1, 2))).hasMessageContaining("@VintfStability");
        try (Parcel local = Parcel.obtain()) {
            ints(0, 0).accept(local);
            local.setDataPosition(0);
            assertThatThrownBy(() -> holder.readFromParcel(local)).hasMessageContaining("stability 1, but got 0");
        }
        assertThatThrownBy(() -> pass("14", ints(0, 8, 0), ParcelableHolder.CREATOR::createFromParcel))
                .hasMessageContaining("length of 8");
    }
}
