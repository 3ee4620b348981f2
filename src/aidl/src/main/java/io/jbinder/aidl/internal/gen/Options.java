package io.jbinder.aidl.internal.gen;

import org.jspecify.annotations.Nullable;

/** The settings of {@link io.jbinder.aidl.AidlCompiler} that shape the Java. Version 0 means none. */
public record Options(
        Target target, int version, @Nullable String hash, boolean jspecify, boolean nullChecks, boolean views) {}
