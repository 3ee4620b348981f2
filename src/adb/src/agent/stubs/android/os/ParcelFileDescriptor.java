package android.os;

import java.io.FileDescriptor;
import java.io.IOException;

public class ParcelFileDescriptor {
    public ParcelFileDescriptor(FileDescriptor fd) {}

    public native FileDescriptor getFileDescriptor();

    public native void close() throws IOException;
}
