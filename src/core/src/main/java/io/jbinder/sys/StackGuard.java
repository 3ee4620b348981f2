package io.jbinder.sys;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;

/**
 * Makes a stack that is nearly full overflow before a piece of bookkeeping starts, and not in the middle of it.
 *
 * <p>The JVM checks on entry that a method's frame fits, compiled or not. So the check is a call to a method that does
 * nothing with thousands of local variables, which costs one store for each page. No source can sensibly declare that
 * many, so the subclass with those methods is written here.
 *
 * <p>Call it only where user code calls the library: a second check further in could fail after the first has passed.
 */
public class StackGuard {
    private static final int ACQUIRE_BYTES = 32 * 1024;
    /** Less, so that what was acquired at some depth can be released there. */
    private static final int RELEASE_BYTES = 24 * 1024;
    /** Too long to be inlined, which would move the check to the entry of whichever method took it in. */
    private static final int PADDING = 400;

    private static @Nullable StackGuard latest;
    private static final StackGuard FRAMES = define();

    /** The methods read its length, since the JIT reserves a frame only for code that might throw. */
    int[] anchor = {};

    @SuppressWarnings("StaticAssignmentInConstructor") // Reflection would cost start-up time.
    StackGuard() {
        latest = this;
    }

    /** Before a call, or before taking a count or a descriptor. */
    public static void beforeAcquire() {
        FRAMES.acquiring();
    }

    /** Before releasing any of those. */
    public static void beforeRelease() {
        FRAMES.releasing();
    }

    void acquiring() {}

    void releasing() {}

    private static StackGuard define() {
        try {
            MethodHandles.lookup().defineHiddenClass(subclass(), true);
        } catch (IOException | IllegalAccessException | RuntimeException | LinkageError noNewClasses) {
            Support.warn("A stack overflow inside a binder call may fail the calls around it", noNewClasses);
        }
        return latest != null ? latest : new StackGuard();
    }

    private static byte[] subclass() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        // Constants 1 to 10.
        String[] texts = {
            "io/jbinder/sys/Frames",
            "io/jbinder/sys/StackGuard",
            "Code",
            "()V",
            "<init>",
            "<clinit>",
            "acquiring",
            "releasing",
            "anchor",
            "[I"
        };
        shorts(out, 0xcafe, 0xbabe, 0, 61, 18);
        for (String text : texts) {
            out.write(1);
            out.writeUTF(text);
        }
        constant(out, 7, 1); // 11: this class
        constant(out, 7, 2); // 12: its superclass
        constant(out, 12, 5, 4); // 13: a constructor's name and type
        constant(out, 10, 11, 13); // 14: this class's constructor
        constant(out, 10, 12, 13); // 15: the superclass's
        constant(out, 12, 9, 10); // 16: the anchor's name and type
        constant(out, 9, 12, 16); // 17: the anchor
        shorts(out, 0x30, 11, 12, 0, 0, 4); // Final, no interfaces or fields, four methods.
        method(out, 0, 5, 1, 0, 0x2a, 0xb7, 0, 15, 0xb1); // super(); return;
        method(out, 8, 6, 0, 0, 0xbb, 0, 11, 0xb7, 0, 14, 0xb1); // static { new Frames(); }
        int[] readAnchor = {0x2a, 0xb4, 0, 17, 0xbe, 0xb1};
        method(out, 0, 7, ACQUIRE_BYTES / Long.BYTES, PADDING, readAnchor);
        method(out, 0, 8, RELEASE_BYTES / Long.BYTES, PADDING, readAnchor);
        shorts(out, 0);
        return bytes.toByteArray();
    }

    private static void method(DataOutputStream out, int access, int name, int locals, int nops, int... code)
            throws IOException {
        int length = nops + code.length;
        shorts(out, access, name, 4, 1, 3, 0, length + 12, 1, locals, 0, length);
        out.write(new byte[nops]);
        for (int each : code) out.write(each);
        shorts(out, 0, 0);
    }

    private static void constant(DataOutputStream out, int tag, int... references) throws IOException {
        out.write(tag);
        shorts(out, references);
    }

    private static void shorts(DataOutputStream out, int... values) throws IOException {
        for (int value : values) out.writeShort(value);
    }
}
