package io.jbinder.invoke.internal.parcel;

import io.jbinder.Parcel;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Symbol;
import io.jbinder.invoke.internal.json.Argument;
import io.jbinder.invoke.internal.json.BinderSource;
import org.jspecify.annotations.Nullable;

/** The types that a method names. */
public interface Types {
    /** A parcelable whose class reads and writes it. Neither method deals with the word that says if it is null. */
    interface ParcelableClass {
        @Nullable
        Object read(Parcel parcel);

        void write(Parcel parcel, Argument value, BinderSource binders);
    }

    AidlTypes aidl();

    /** Null unless a jar has the class. */
    @Nullable
    ParcelableClass classOf(Symbol type, Origin origin);

    static boolean hasBody(Declaration type) {
        return type.symbol().kind() == Symbol.Kind.PARCELABLE || type.symbol().kind() == Symbol.Kind.UNION;
    }
}
