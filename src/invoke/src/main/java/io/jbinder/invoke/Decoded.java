package io.jbinder.invoke;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link RawParcel} holds, as maps, lists and scalars. A value past the captured bytes is {@code {"cutOff":
 * true}}, and one that cannot be read is {@code {"unreadable": WHY}}.
 *
 * @param fields a request's arguments by name; of a reply, what {@link Outcome#json} has
 * @param problem null if all was read, and else a phrase that says why not
 */
public record Decoded(
        Map<String, @Nullable Object> fields, @Nullable String problem) {}
