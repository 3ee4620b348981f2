package io.jbinder.adb.agent;

import android.os.ParcelFileDescriptor;
import android.system.ErrnoException;
import android.system.Os;
import android.system.StructPollfd;
import android.system.StructStat;
import io.jbinder.adb.protocol.Port;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** A descriptor on the phone. */
final class PhonePort implements Port {
    private static final short POLLIN = 1;

    final FileDescriptor fd;

    private final ParcelFileDescriptor owner;
    private final InputStream in;
    private final OutputStream out;

    PhonePort(ParcelFileDescriptor owner) {
        this.owner = owner;
        fd = owner.getFileDescriptor();
        in = new FileInputStream(fd);
        out = new FileOutputStream(fd);
    }

    static PhonePort[] pipe() throws IOException {
        try {
            FileDescriptor[] ends = Os.pipe();
            return new PhonePort[] {
                new PhonePort(new ParcelFileDescriptor(ends[0])), new PhonePort(new ParcelFileDescriptor(ends[1]))
            };
        } catch (ErrnoException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    private StructStat status() throws IOException {
        try {
            return Os.fstat(fd);
        } catch (ErrnoException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    @Override
    public int mode() throws IOException {
        return status().st_mode;
    }

    @Override
    public boolean hasName() throws IOException {
        return status().st_nlink > 0;
    }

    @Override
    public int fcntl(int command) {
        try {
            return Os.fcntlInt(fd, command, 0);
        } catch (ErrnoException e) {
            return -1;
        }
    }

    @Override
    public boolean awaitInput(int millis) throws IOException {
        StructPollfd wanted = new StructPollfd();
        wanted.fd = fd;
        wanted.events = POLLIN;
        try {
            return Os.poll(new StructPollfd[] {wanted}, millis) > 0;
        } catch (ErrnoException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    @Override
    public int read(byte[] buffer, int most) throws IOException {
        return in.read(buffer, 0, most);
    }

    @Override
    public void write(byte[] bytes) throws IOException {
        out.write(bytes);
    }

    @Override
    public void close() {
        try {
            owner.close();
        } catch (IOException e) {
            // Linux has freed the descriptor all the same.
        }
    }
}
