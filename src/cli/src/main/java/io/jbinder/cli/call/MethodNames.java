package io.jbinder.cli.call;

import java.io.Closeable;
import java.util.Map;

/** Names transaction codes, with no service at hand. */
public interface MethodNames extends Closeable {
    /** The methods' names by code; empty if nothing declares the interface. A broken file is a {@code Failure}. */
    Map<Integer, String> of(String descriptor);
}
