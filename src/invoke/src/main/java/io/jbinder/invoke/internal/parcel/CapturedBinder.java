package io.jbinder.invoke.internal.parcel;

import io.jbinder.AndroidRelease;
import io.jbinder.BadParcelableException;
import io.jbinder.Binder;
import io.jbinder.Parcel;
import io.jbinder.invoke.internal.json.JsonValues;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Stands for a flat_binder_object in captured bytes. It leads nowhere, and knows no transaction. */
public final class CapturedBinder extends Binder {
    private static final int BINDER_TYPE_BINDER = 0x73622a85;
    private static final int BINDER_TYPE_HANDLE = 0x73682a85;
    private static final int BINDER_TYPE_FD = 0x66642a85;

    private final Map<String, @Nullable Object> json;

    private CapturedBinder(@Nullable String declared, String key, Object value) {
        json = JsonValues.object("binder", declared);
        json.put(key, value);
    }

    public static @Nullable CapturedBinder read(Parcel parcel, @Nullable String declared) {
        int type = parcel.readInt();
        if (type != BINDER_TYPE_BINDER && type != BINDER_TYPE_HANDLE) throw absent("binder", parcel);
        long value = readRest(parcel);
        if (parcel.format().release().compareTo(AndroidRelease.ANDROID_11) >= 0) parcel.readInt(); // its stability
        if (type == BINDER_TYPE_HANDLE) return new CapturedBinder(declared, "handle", (int) value);
        return value == 0 ? null : new CapturedBinder(declared, "local", true);
    }

    static Map<String, @Nullable Object> readDescriptor(Parcel parcel) {
        if (parcel.readInt() != BINDER_TYPE_FD) throw absent("descriptor", parcel);
        return JsonValues.object("fd", (int) readRest(parcel));
    }

    Map<String, @Nullable Object> json() {
        return json;
    }

    /** Returns what lies between the flags and the cookie. */
    private static long readRest(Parcel parcel) {
        parcel.readInt();
        long value = parcel.readLong();
        parcel.readLong();
        return value;
    }

    private static BadParcelableException absent(String what, Parcel parcel) {
        return new Malformed("There is no " + what + " at offset " + (parcel.dataPosition() - Integer.BYTES));
    }
}
