package io.jbinder.android.internal;

import io.jbinder.ParcelFileDescriptor;
import java.io.FileDescriptor;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** The methods that Android adds to {@link FileDescriptor}, all of which come down to its private number. */
public final class Descriptors {
    private static final @Nullable VarHandle NUMBER = findNumber();

    public static int getInt$(FileDescriptor descriptor) {
        return (int) number().get(descriptor);
    }

    public static void setInt$(FileDescriptor descriptor, int number) {
        number().set(descriptor, number);
    }

    /** Moves the number to a new object; of several threads only one gets it. */
    public static FileDescriptor release$(FileDescriptor descriptor) {
        return of((int) number().getAndSet(descriptor, -1));
    }

    public static FileDescriptor of(int number) {
        FileDescriptor descriptor = new FileDescriptor();
        setInt$(descriptor, number);
        return descriptor;
    }

    public static ParcelFileDescriptor duplicate(FileDescriptor descriptor) throws IOException {
        return ParcelFileDescriptor.fromFd(getInt$(descriptor));
    }

    /** Closes {@code owned} if it cannot be taken over. */
    public static FileDescriptor adopt(ParcelFileDescriptor owned) {
        try (owned) {
            FileDescriptor descriptor = of(-1);
            setInt$(descriptor, owned.detachFd());
            return descriptor;
        }
    }

    /** Does nothing if Android's code has closed it already. */
    static void close(FileDescriptor descriptor) {
        int number = getInt$(release$(descriptor));
        if (number >= 0) ParcelFileDescriptor.adoptFd(number).close();
    }

    private static VarHandle number() {
        if (NUMBER != null) return NUMBER;
        throw new UnsupportedOperationException("Android's classes can use file descriptors only in a JVM started with"
                + " --add-opens java.base/java.io=ALL-UNNAMED, or with -javaagent:jbinder-android.jar");
    }

    private static @Nullable VarHandle findNumber() {
        try {
            return MethodHandles.privateLookupIn(FileDescriptor.class, MethodHandles.lookup())
                    .findVarHandle(FileDescriptor.class, "fd", int.class);
        } catch (ReflectiveOperationException notOpen) {
            return null;
        }
    }
}
