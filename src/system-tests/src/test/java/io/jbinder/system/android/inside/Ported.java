package io.jbinder.system.android.inside;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import android.os.Binder;
import android.os.IBinder;
import android.os.Parcel;
import android.os.ParcelFileDescriptor;
import android.os.Parcelable;
import android.os.ParcelableHolder;
import io.jbinder.WireFormat;
import io.jbinder.android.AndroidFramework;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/** What core has for ported code, against the originals. Core's classes have their full names here. */
public final class Ported {
    private static final AndroidFramework FRAMEWORK = AndroidFramework.of(Ported.class);

    private Ported() {}

    /** A nested class that both sides can write, so under one name. */
    public record Part(int number) implements Parcelable, io.jbinder.Parcelable {
        public static final Parcelable.Creator<Part> CREATOR = new Parcelable.Creator<>() {
            @Override
            public Part createFromParcel(Parcel in) {
                return new Part(in.readInt());
            }

            @Override
            public Part[] newArray(int size) {
                return new Part[size];
            }
        };

        @Override
        public void writeToParcel(Parcel out, int flags) {
            out.writeInt(number);
        }

        @Override
        public void writeToParcel(io.jbinder.Parcel out, int flags) {
            out.writeInt(number);
        }

        @Override
        public int describeContents() {
            return 0;
        }

        @Override
        public int getStability() {
            return 0;
        }
    }

    public static void aNestedParcelableInAHolderIsRead() {
        io.jbinder.ParcelableHolder ours = new io.jbinder.ParcelableHolder(0);
        ours.setParcelable(new Part(7));
        byte[] bytes = bytes(out -> ours.writeToParcel(out, 0));
        Parcel in = Parcel.obtain();
        in.unmarshall(bytes, 0, bytes.length);
        in.setDataPosition(0);
        ParcelableHolder theirs = new ParcelableHolder(0);
        theirs.readFromParcel(in);
        assertThat(theirs.getParcelable(Part.class)).isEqualTo(new Part(7));
    }

    public static void listsAndArraysHaveTheSameBytes() {
        Part[] parts = {new Part(1), null};
        Parcel theirs = Parcel.obtain();
        theirs.writeParcelableArray(parts, 0);
        theirs.writeParcelableArray(null, 0);
        theirs.writeParcelableList(Arrays.asList(parts), 0);
        theirs.writeParcelableList(null, 0);
        theirs.writeParcelableCreator(parts[0]);
        theirs.writeArray(new Object[] {"a", 2, parts[0], List.of()});
        theirs.writeArray(null);
        assertThat(bytes(ours -> {
                    ours.writeParcelableArray(parts, 0);
                    ours.writeParcelableArray(null, 0);
                    ours.writeParcelableList(Arrays.asList(parts), 0);
                    ours.writeParcelableList(null, 0);
                    ours.writeParcelableCreator(parts[0]);
                    ours.writeArray(new Object[] {"a", 2, parts[0], List.of()});
                    ours.writeArray(null);
                }))
                .isEqualTo(theirs.marshall());
    }

    public static void modesAreParsedAlike() {
        for (String mode : List.of("r", "w", "wt", "wa", "rw", "rwt", "rwa")) {
            assertThat(io.jbinder.ParcelFileDescriptor.parseMode(mode)).isEqualTo(ParcelFileDescriptor.parseMode(mode));
        }
        for (String mode : List.of("", "t", "rx", "R")) {
            assertThatIllegalArgumentException().isThrownBy(() -> ParcelFileDescriptor.parseMode(mode));
            assertThatIllegalArgumentException().isThrownBy(() -> io.jbinder.ParcelFileDescriptor.parseMode(mode));
        }
    }

    public static void reliablePipesReportErrorsBothWays() throws Exception {
        ParcelFileDescriptor[] theirs = ParcelFileDescriptor.createReliablePipe();
        io.jbinder.ParcelFileDescriptor[] ours = io.jbinder.ParcelFileDescriptor.createReliablePipe();
        IBinder core = FRAMEWORK.toAndroid(
                new io.jbinder.Binder() {
                    @Override
                    protected boolean onTransact(int code, io.jbinder.Parcel data, io.jbinder.Parcel reply, int flags) {
                        reply.writeTypedObject(ours[1], Parcelable.PARCELABLE_WRITE_RETURN_VALUE);
                        try {
                            data.readTypedObject(io.jbinder.ParcelFileDescriptor.CREATOR)
                                    .closeWithError("from core");
                            return true;
                        } catch (IOException e) {
                            return false;
                        }
                    }
                },
                IBinder.class);
        Parcel data = Parcel.obtain();
        Parcel reply = Parcel.obtain();
        data.writeTypedObject(theirs[1], Parcelable.PARCELABLE_WRITE_RETURN_VALUE);
        assertThat(core.transact(Binder.FIRST_CALL_TRANSACTION, data, reply, 0)).isTrue();
        reply.readTypedObject(ParcelFileDescriptor.CREATOR).closeWithError("from Android");
        data.recycle();
        reply.recycle();

        assertThatIOException().isThrownBy(theirs[0]::checkError).withMessage("Remote error: from core");
        try (var in = new io.jbinder.ParcelFileDescriptor.AutoCloseInputStream(ours[0])) {
            assertThatThrownBy(in::read).hasMessage("Remote error: from Android");
        }
        theirs[0].close();
    }

    public static void aBinderCanBeDowngraded() {
        Binder binder = new Binder();
        binder.markVintfStability();
        binder.forceDowngradeToSystemStability();
        try (io.jbinder.Parcel parcel = io.jbinder.Parcel.obtain()) {
            parcel.writeStrongBinder(FRAMEWORK.fromAndroid(binder));
            parcel.setDataPosition(parcel.dataSize() - Integer.BYTES);
            assertThat(parcel.readInt()).isEqualTo(0b001100);
        }
    }

    private static byte[] bytes(Consumer<io.jbinder.Parcel> write) {
        try (io.jbinder.Parcel parcel = io.jbinder.Parcel.obtain(WireFormat.of(FRAMEWORK.release()))) {
            write.accept(parcel);
            return parcel.marshall();
        }
    }
}
