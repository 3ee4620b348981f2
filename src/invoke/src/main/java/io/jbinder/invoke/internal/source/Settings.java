package io.jbinder.invoke.internal.source;

import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the builder of {@code Interfaces} has been told. */
public final class Settings {
    public final List<Path> aidl = new ArrayList<>();
    public final List<Path> jars = new ArrayList<>();
    public @Nullable Path root;
    public boolean allowsOwn;
    public @Nullable ProcessState process;
    public @Nullable Path device;
    public @Nullable String release;
    public @Nullable Function<String, @Nullable IBinder> services;
    public @Nullable Duration timeout;
}
