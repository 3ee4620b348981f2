package io.jbinder.invoke.internal.json;

import io.jbinder.IBinder;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Where the binders in JSON come from.
 *
 * @param services finds {@code @NAME}, or gives null
 * @param factory makes {@code new}, given the name of the declared interface if there is one
 * @param fakes whether a binder as we print it, or one that is left out, also becomes a new one
 */
public record BinderSource(
        Function<String, @Nullable IBinder> services, Function<@Nullable String, IBinder> factory, boolean fakes) {}
