package io.jbinder.android.internal.hidl;

import io.jbinder.BadParcelableException;
import io.jbinder.RemoteException;
import io.jbinder.android.internal.Framework;
import io.jbinder.android.internal.Reflection;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** The natives of a HIDL class that jbinder-hidl has too. Those that are not declared here go to its method of that name. */
public abstract class Forwarding {
    final Framework framework;
    final Reflection reflection;
    private final Class<?> delegate;

    Forwarding(Framework framework, Class<?> delegate) {
        this.framework = framework;
        this.reflection = framework.reflection;
        this.delegate = delegate;
    }

    abstract Object twinOf(Object android);

    /** {@code declared} or the delegate's method, made to throw what Android's JNI code throws. */
    public final MethodHandle complete(@Nullable MethodHandle declared, String name, MethodType type)
            throws ReflectiveOperationException {
        MethodHandles.Lookup lookup = MethodHandles.lookup();
        MethodHandle target = declared;
        if (target == null) {
            MethodHandle method =
                    lookup.findVirtual(delegate, name.replace("AsArray", ""), type.dropParameterTypes(0, 1));
            MethodHandle find = lookup.bind(this, "twinOf", MethodType.methodType(Object.class, Object.class));
            target = MethodHandles.filterArguments(
                    method, 0, find.asType(MethodType.methodType(delegate, type.parameterType(0))));
        }
        MethodHandle raise = lookup.bind(this, "raise", MethodType.methodType(Object.class, Exception.class));
        return MethodHandles.catchException(
                target, Exception.class, raise.asType(MethodType.methodType(type.returnType(), Exception.class)));
    }

    final Object raise(Exception failure) {
        if (failure instanceof BadParcelableException) throw new NoSuchElementException(failure.getMessage(), failure);
        throw failure instanceof RemoteException ? framework.errors.raise(failure) : Reflection.raise(failure);
    }
}
