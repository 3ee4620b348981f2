package io.jbinder;

import org.jspecify.annotations.Nullable;

/**
 * A field of a structured parcelable that holds any other parcelable, or nothing: AIDL's extension point. Received
 * contents stay unread, and can be sent on, until {@link #getParcelable} names their class.
 */
public final class ParcelableHolder implements Parcelable {
    /** Reads a holder of whichever stability the parcel states. */
    public static final Creator<ParcelableHolder> CREATOR = new Creator<>() {
        @Override
        public ParcelableHolder createFromParcel(Parcel in) {
            int stability = in.readInt();
            if (!isStability(stability)) throw new BadParcelableException("Unknown parcelable stability " + stability);
            ParcelableHolder holder = new ParcelableHolder(stability);
            holder.readContents(in);
            return holder;
        }

        @Override
        public ParcelableHolder[] newArray(int size) {
            return new ParcelableHolder[size];
        }
    };

    private final int stability;
    private @Nullable Parcelable parcelable;
    /** The name that the contents came under, or were given. */
    private @Nullable String name;

    private @Nullable ParcelSlice unread;

    /** An empty holder of {@link #PARCELABLE_STABILITY_LOCAL} or {@link #PARCELABLE_STABILITY_VINTF}. */
    public ParcelableHolder(int stability) {
        if (!isStability(stability)) throw new IllegalArgumentException("Unknown parcelable stability " + stability);
        this.stability = stability;
    }

    @Override
    public int getStability() {
        return stability;
    }

    /**
     * Replaces the contents; throws {@link BadParcelableException} if {@code value} is less stable than this holder.
     *
     * <p>Android's Java knows a nested class only as {@code a.B$C}, and its C++ and Rust only as {@code a.B.C}. It goes
     * under the first name to {@link Partition#SYSTEM}, and under the second to the partitions that have no Java.
     */
    public void setParcelable(@Nullable Parcelable value) {
        setParcelable(value, null);
    }

    /** Like {@link #setParcelable(Parcelable)}, but the contents are sent under {@code name} unless that is null. */
    public void setParcelable(@Nullable Parcelable value, @Nullable String name) {
        if (value != null && value.getStability() < stability) {
            throw new BadParcelableException("A holder of VINTF stability cannot hold a "
                    + value.getClass().getName() + ", which is not @VintfStability");
        }
        if (unread != null) unread.release();
        unread = null;
        parcelable = value;
        this.name = name;
    }

    /**
     * The contents, or null if there are none. {@code type} needs a public static {@code CREATOR}.
     *
     * @throws BadParcelableException if the contents are of another class; they are kept
     */
    public <T extends Parcelable> @Nullable T getParcelable(Class<T> type) {
        if (unread != null) {
            try (Parcel in = unread.open()) {
                String sent = in.readString();
                if (sent != null && !isNameOf(type, sent)) throw mismatch(sent, type);
                parcelable = sent == null ? null : type.cast(in.readNested(Creators.of(type)));
                name = sent;
            }
            unread.release();
            unread = null;
        }
        if (parcelable != null && !type.isInstance(parcelable)) {
            throw mismatch(parcelable.getClass().getName(), type);
        }
        return type.cast(parcelable);
    }

    /** Replaces the contents; throws {@link BadParcelableException} if the parcel states another stability. */
    public void readFromParcel(Parcel in) {
        int stated = in.readInt();
        if (stated != stability) {
            throw new BadParcelableException("Expected a holder of stability " + stability + ", but got " + stated);
        }
        readContents(in);
    }

    @Override
    public void writeToParcel(Parcel out, int flags) {
        out.writeInt(stability);
        int lengthAt = ValueWriter.reserveLength(out);
        if (unread != null) unread.writeTo(out, "The contents of a ParcelableHolder");
        else if (parcelable != null) writeNamed(out, parcelable);
        ValueWriter.patchLength(out, lengthAt, lengthAt + Integer.BYTES);
    }

    @Override
    public int describeContents() {
        if (unread != null) return unread.hasFileDescriptors() ? CONTENTS_FILE_DESCRIPTOR : 0;
        return parcelable == null ? 0 : parcelable.describeContents();
    }

    @Override
    public String toString() {
        return "ParcelableHolder[" + (unread != null ? unread.size() + " unread bytes" : parcelable) + "]";
    }

    private void readContents(Parcel in) {
        int end = ValueReader.endOf(in, in.readInt(), "A ParcelableHolder");
        setParcelable(null);
        if (end > in.dataPosition()) unread = ParcelSlice.of(in, in.dataPosition(), end);
        in.setDataPosition(end);
    }

    private void writeNamed(Parcel out, Parcelable value) {
        out.writeString(name != null ? name : nameFor(out.format().partition(), value.getClass()));
        out.writeNested(value, 0);
    }

    private static String nameFor(Partition readers, Class<?> type) {
        String dotted = readers != Partition.SYSTEM && type.isMemberClass() ? type.getCanonicalName() : null;
        return dotted != null ? dotted : Creators.wireName(type);
    }

    private static boolean isNameOf(Class<?> type, String name) {
        return name.equals(Creators.wireName(type)) || name.equals(type.getCanonicalName());
    }

    private static boolean isStability(int value) {
        return value == PARCELABLE_STABILITY_LOCAL || value == PARCELABLE_STABILITY_VINTF;
    }

    private static BadParcelableException mismatch(String held, Class<?> wanted) {
        return new BadParcelableException(
                "The holder contains a " + PeerText.printable(held) + ", not a " + wanted.getName());
    }
}
