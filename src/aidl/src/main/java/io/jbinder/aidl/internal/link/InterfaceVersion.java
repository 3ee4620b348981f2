package io.jbinder.aidl.internal.link;

import org.jspecify.annotations.Nullable;

/** What an interface answers when it is asked for its version and its hash. Version 0 means none. */
public record InterfaceVersion(int number, @Nullable String hash) {}
