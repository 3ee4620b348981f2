package io.jbinder;

import static java.lang.invoke.MethodType.methodType;

import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/**
 * Reaches the number in a {@link FileDescriptor}, which the JDK keeps private. Where {@code java.io} is not opened to
 * us that takes {@code sun.misc.Unsafe}, of which the JVM warns once.
 */
final class JavaDescriptors {
    private record Access(MethodHandle get, MethodHandle set) {}

    private static final @Nullable Access ACCESS = find();

    private JavaDescriptors() {}

    static int numberOf(FileDescriptor descriptor) {
        MethodHandle get = access().get();
        try {
            return (int) get.invoke(descriptor);
        } catch (Throwable impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    /** The result takes over {@code file}, and gives it back in {@link #close}. */
    static FileDescriptor adopt(ParcelFileDescriptor file) {
        try (file) {
            MethodHandle set = access().set();
            FileDescriptor descriptor = new FileDescriptor();
            int number = file.detachFd();
            try {
                set.invoke(descriptor, number);
            } catch (Throwable impossible) {
                throw new IllegalStateException(impossible);
            }
            return descriptor;
        }
    }

    /** Through the JDK, which knows whether a stream has closed it already. */
    static void close(FileDescriptor descriptor) {
        try {
            new FileInputStream(descriptor).close();
        } catch (IOException closedAllTheSame) {
            // Linux frees the number even when it reports an error.
        }
    }

    private static Access access() {
        if (ACCESS != null) return ACCESS;
        Module module = JavaDescriptors.class.getModule();
        throw new UnsupportedOperationException("To use a java.io.FileDescriptor, start the JVM with --add-opens"
                + " java.base/java.io=" + (module.isNamed() ? module.getName() : "ALL-UNNAMED"));
    }

    private static @Nullable Access find() {
        MethodHandles.Lookup lookup = MethodHandles.lookup();
        try {
            Field number = FileDescriptor.class.getDeclaredField("fd");
            if (number.trySetAccessible())
                return new Access(lookup.unreflectGetter(number), lookup.unreflectSetter(number));
            Class<?> type = Class.forName("sun.misc.Unsafe");
            Field instance = type.getDeclaredField("theUnsafe");
            instance.setAccessible(true);
            Object unsafe = instance.get(null);
            Object offset = type.getMethod("objectFieldOffset", Field.class).invoke(unsafe, number);
            MethodHandles.Lookup anyone = MethodHandles.publicLookup();
            MethodHandle get = anyone.findVirtual(type, "getInt", methodType(int.class, Object.class, long.class));
            MethodHandle set =
                    anyone.findVirtual(type, "putInt", methodType(void.class, Object.class, long.class, int.class));
            return new Access(
                    MethodHandles.insertArguments(get.bindTo(unsafe), 1, offset),
                    MethodHandles.insertArguments(set.bindTo(unsafe), 1, offset));
        } catch (ReflectiveOperationException | RuntimeException denied) {
            return null;
        }
    }
}
