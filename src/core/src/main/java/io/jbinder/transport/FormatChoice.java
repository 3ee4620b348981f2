package io.jbinder.transport;

import io.jbinder.WireFormat;
import org.jspecify.annotations.Nullable;

/** What every proxy of the public API can tell the framework classes, which trust a release only if a user named it. */
public interface FormatChoice {
    /** The format that was set for the proxy's device or session; null if it was detected, or is the default. */
    @Nullable
    WireFormat configuredFormat();
}
