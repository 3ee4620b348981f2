package io.jbinder.invoke.internal.framework;

import io.jbinder.BadParcelableException;
import io.jbinder.Parcel;
import io.jbinder.android.internal.Framework;
import io.jbinder.android.internal.LentParcel;
import io.jbinder.invoke.internal.json.Argument;
import io.jbinder.invoke.internal.json.BinderSource;
import io.jbinder.invoke.internal.json.JsonValues;
import io.jbinder.invoke.internal.parcel.Malformed;
import io.jbinder.invoke.internal.parcel.Types;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Lets a class of a jar read and write its part of one of our parcels. */
record JarParcelable(Framework framework, FrameworkResults results, String className) implements Types.ParcelableClass {
    private static final String CREATE =
            "android/os/Parcelable$Creator.createFromParcel(Landroid/os/Parcel;)Ljava/lang/Object;";

    @Override
    public @Nullable Object read(Parcel parcel) {
        try (LentParcel lent = LentParcel.toRead(framework, parcel)) {
            Field creator = Class.forName(className, true, framework.loader()).getField("CREATOR");
            creator.setAccessible(true);
            return JsonValues.of(framework.reflection.call(CREATE, creator.get(null), lent.android()), results);
        } catch (Exception | LinkageError | AssertionError | StackOverflowError e) {
            Throwable root = FrameworkJar.rootOf(e);
            if (root instanceof BadParcelableException ours) throw ours;
            throw new Malformed(className + " cannot read it: " + root);
        }
    }

    @Override
    public void write(Parcel parcel, Argument value, BinderSource binders) {
        try (FrameworkArguments maker = new FrameworkArguments(framework, binders);
                LentParcel lent = LentParcel.toWrite(framework, parcel)) {
            Class<?> type = Class.forName(className, true, framework.loader());
            framework
                    .reflection
                    .type("android/os/Parcelable")
                    .getMethod("writeToParcel", lent.android().getClass(), int.class)
                    .invoke(Objects.requireNonNull(maker.convert(value, type)), lent.android(), 0);
        } catch (InvocationTargetException e) {
            throw value.error(className + " cannot write it: " + FrameworkJar.rootOf(e));
        } catch (ReflectiveOperationException | LinkageError e) {
            throw FrameworkJar.cannotRun(className, e);
        }
    }
}
