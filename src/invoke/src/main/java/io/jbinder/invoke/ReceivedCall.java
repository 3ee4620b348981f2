package io.jbinder.invoke;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A call that has reached a mock or a listener.
 *
 * @param descriptor its interface; null if the request names none
 * @param method null if the interface or the code is unknown
 * @param arguments by name, in the forms of {@link Decoded}
 */
public record ReceivedCall(
        @Nullable String descriptor,
        @Nullable String method,
        int code,
        Map<String, @Nullable Object> arguments,
        boolean oneway) {}
