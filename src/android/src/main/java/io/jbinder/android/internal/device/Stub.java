package io.jbinder.android.internal.device;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The methods of one AIDL interface in one build of Android.
 *
 * @param methods by name; empty if the build has lost their codes
 */
public record Stub(Map<String, Method> methods) {
    static final String CODE_PREFIX = "TRANSACTION_";

    /** The code of the method with that name and signature, or null if there is none. */
    public @Nullable Integer codeOf(String name, Method wanted) {
        Method found = methods.get(name);
        return found != null && found.fits(wanted) ? Integer.valueOf(found.code) : null;
    }

    /**
     * A method's code and signature.
     *
     * @param descriptor the JVM's, such as {@code (I)Ljava/util/List;}; null if the build has only the code
     * @param generic the same with type arguments; null if there are none, or the build has not kept them
     */
    public record Method(
            int code, @Nullable String descriptor, @Nullable String generic) {
        boolean fits(Method other) {
            return agree(descriptor, other.descriptor) && agree(generic, other.generic);
        }

        /** A name from an .aidl file does not show where the package ends. */
        private static boolean agree(@Nullable String one, @Nullable String other) {
            return one == null || other == null || one.replace('$', '/').equals(other.replace('$', '/'));
        }
    }
}
