package io.jbinder.system.android.inside;

import android.os.Parcel;
import android.os.Parcelable;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The bytes of filled-in parcelables. */
public final class Printable {
    private Printable() {}

    /** By class, for those that the interfaces' methods take or give, and that hold no binder or descriptor. */
    public static Map<String, byte[]> samples(List<String> interfaces) throws ReflectiveOperationException {
        Samples samples = new Samples(false);
        Map<String, Class<?>> types = new TreeMap<>();
        for (String name : interfaces) {
            try {
                for (Method method : Class.forName(name, false, Parcel.class.getClassLoader())
                        .getMethods()) {
                    List<Class<?>> used = new ArrayList<>(List.of(method.getParameterTypes()));
                    used.add(method.getReturnType());
                    used.forEach(type -> types.put(type.getName(), type));
                }
            } catch (LinkageError needsAnotherJar) {
                // Its types are left out.
            }
        }
        Map<String, byte[]> bytes = new TreeMap<>();
        types.forEach((name, type) -> {
            if (!Parcelable.class.isAssignableFrom(type) || Modifier.isAbstract(type.getModifiers())) return;
            Parcel parcel = Parcel.obtain();
            try {
                ((Parcelable) samples.of(type)).writeToParcel(parcel, 0);
                // Reading may tidy a value, and what is printed has been read.
                parcel.setDataPosition(0);
                Parcelable read = (Parcelable)
                        ((Parcelable.Creator<?>) type.getField("CREATOR").get(null)).createFromParcel(parcel);
                parcel.setDataSize(0);
                read.writeToParcel(parcel, 0);
                bytes.put(name, parcel.marshall());
            } catch (ReflectiveOperationException | RuntimeException | LinkageError | AssertionError noPlainSample) {
                // It is left out.
            } finally {
                parcel.recycle();
            }
        });
        return bytes;
    }
}
