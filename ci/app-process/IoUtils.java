package libcore.io;

import java.io.FileDescriptor;
import java.io.FileInputStream;

/** In place of libcore's, which needs Android's FileDescriptor. */
public class IoUtils {
    public static void setFdOwner(FileDescriptor fd, Object owner) {}

    public static void closeQuietly(FileDescriptor fd) {
        if (fd != null) closeQuietly(new FileInputStream(fd));
    }

    public static void closeQuietly(AutoCloseable open) {
        try (open) {
            // Closing is all.
        } catch (Exception ignored) {
            // As the name says.
        }
    }
}
