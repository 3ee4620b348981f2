package io.jbinder.invoke.internal.json;

import io.jbinder.Bundle;
import io.jbinder.Parcelable;
import io.jbinder.PersistableBundle;
import java.lang.reflect.Type;
import org.jspecify.annotations.Nullable;

/** Makes core's bundles, which go by the names of Android's and hold no other class. */
public final class CoreBundles implements Bundles.Classes {
    public Parcelable make(Argument value, String name) {
        return convert(value, name.equals("android.os.Bundle") ? Bundle.class : PersistableBundle.class);
    }

    @Override
    public @Nullable Class<?> find(String name) {
        return switch (name) {
            case "android.os.Bundle" -> Bundle.class;
            case "android.os.PersistableBundle" -> PersistableBundle.class;
            default -> null;
        };
    }

    @Override
    public Parcelable convert(Argument value, Type type) {
        try {
            return (Parcelable) Bundles.make(value, (Class<?>) type, this);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
