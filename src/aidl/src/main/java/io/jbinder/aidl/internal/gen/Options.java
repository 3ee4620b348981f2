package io.jbinder.aidl.internal.gen;

import io.jbinder.aidl.internal.link.InterfaceVersion;
import io.jbinder.aidl.model.Symbol;
import java.util.function.Function;

/** The settings of {@link io.jbinder.aidl.AidlCompiler} that shape the Java. */
public record Options(
        Target target,
        Function<Symbol, InterfaceVersion> versions,
        boolean jspecify,
        boolean nullChecks,
        boolean views) {

    InterfaceVersion versionOf(Symbol type) {
        return versions.apply(type);
    }
}
