package io.jbinder.hidl;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.BadParcelableException;
import io.jbinder.sys.Native;
import io.jbinder.transport.Payload;
import java.util.Arrays;

/** The name of the interface at the start of a request: its bytes and a zero, with no length. */
final class Token {
    private Token() {}

    static void write(Payload out, String name) {
        byte[] bytes = name.getBytes(UTF_8);
        Native.copyFromArray(bytes, 0, bytes.length, JAVA_BYTE, out.putPadded(bytes.length + 1L));
        out.wrote();
    }

    static void enforce(Payload in, String name) {
        byte[] wanted = name.getBytes(UTF_8);
        byte[] found = new byte[wanted.length + 1];
        try {
            in.takeArray(found, found.length, JAVA_BYTE);
        } catch (BadParcelableException tooShort) {
            throw new Mismatch(name);
        }
        if (found[wanted.length] != 0 || !Arrays.equals(found, 0, wanted.length, wanted, 0, wanted.length)) {
            throw new Mismatch(name);
        }
    }

    static final class Mismatch extends SecurityException {
        private static final long serialVersionUID = 1;

        Mismatch(String name) {
            super("The request is not for the interface " + name);
        }
    }
}
