package io.jbinder;

import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** Reaches the number in a {@link FileDescriptor}, which the JDK keeps private unless {@code java.io} is opened to us. */
final class JavaDescriptors {
    private static final @Nullable VarHandle NUMBER = findNumber();

    private JavaDescriptors() {}

    static boolean areAccessible() {
        return NUMBER != null;
    }

    static int numberOf(FileDescriptor descriptor) {
        return (int) number().get(descriptor);
    }

    /** The result takes over {@code file}, and gives it back in {@link #close}. */
    static FileDescriptor adopt(ParcelFileDescriptor file) {
        try (file) {
            FileDescriptor descriptor = new FileDescriptor();
            number().set(descriptor, file.detachFd());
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

    private static VarHandle number() {
        if (NUMBER != null) return NUMBER;
        Module module = JavaDescriptors.class.getModule();
        throw new UnsupportedOperationException("To use a java.io.FileDescriptor, start the JVM with --add-opens"
                + " java.base/java.io=" + (module.isNamed() ? module.getName() : "ALL-UNNAMED"));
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
