package io.jbinder.aidl.internal.link;

import io.jbinder.aidl.AidlCompiler.Progress;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where types come from. For Android's API, the parcelables of the SDK need no import. */
public record Settings(
        List<Path> inputs,
        List<Path> includes,
        @Nullable Path framework,
        boolean android,
        InterfaceVersion version,
        Progress progress) {

    public Settings {
        inputs = List.copyOf(inputs);
        includes = List.copyOf(includes);
    }
}
