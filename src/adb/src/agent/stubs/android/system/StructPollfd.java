package android.system;

import java.io.FileDescriptor;
import org.jspecify.annotations.Nullable;

public final class StructPollfd {
    public @Nullable FileDescriptor fd;
    public short events;
}
