package io.jbinder.memory;

import io.jbinder.sys.Libc;

/** An open file descriptor. Parcels and {@code ParcelFileDescriptor}s share it by count, which saves them a dup. */
public final class Descriptor extends Counted {
    public final int fd;

    public Descriptor(int fd) {
        this.fd = fd;
    }

    @Override
    protected void onLastRef() {
        Libc.close(fd);
    }
}
