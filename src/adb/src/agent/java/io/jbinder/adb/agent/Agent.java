package io.jbinder.adb.agent;

import io.jbinder.adb.protocol.Frame;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;

/** Relays binder calls over its standard streams until its input ends. It listens on nothing. */
public final class Agent {
    private static final int BUFFER_BYTES = 64 << 10;

    private Agent() {}

    /** The argument is this program's jar, which is removed, since it is loaded by now. */
    public static void main(String[] args) throws IOException {
        System.setOut(System.err);
        if (!new File(args[0]).delete()) System.err.println("Could not remove " + args[0]);
        try {
            SelfTest.run();
        } catch (Throwable failure) {
            System.err.println("This Android's Parcel cannot be taken apart in the agent's way: " + failure);
            Runtime.getRuntime().halt(1);
        }
        OutputStream out = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), BUFFER_BYTES);
        out.write(Frame.HELLO.getBytes(StandardCharsets.US_ASCII));
        out.flush();
        new PhoneEndpoint(new BufferedInputStream(new FileInputStream(FileDescriptor.in), BUFFER_BYTES), out).run();
    }
}
