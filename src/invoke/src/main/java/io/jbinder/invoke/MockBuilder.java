package io.jbinder.invoke;

import io.jbinder.Binder;
import io.jbinder.invoke.internal.source.Catalog;
import io.jbinder.invoke.internal.source.Description;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Makes a fake service. A method without a reply of its own gives zero or empty values. */
public final class MockBuilder {
    private final Catalog catalog;
    private final Description type;
    private Consumer<ReceivedCall> listener = _ -> {};
    private Replies replies = new Replies();
    private int version;
    private @Nullable String hash;

    MockBuilder(Catalog catalog, Description type) {
        this.catalog = catalog;
        this.type = type;
    }

    /** Is told of each call before it is answered, on the thread that answers it. */
    public MockBuilder onCall(Consumer<ReceivedCall> listener) {
        this.listener = listener;
        return this;
    }

    /**
     * Takes a JSON object that maps a method's name to what {@link Outcome#json} has for it, or to a list of those.
     * They are given in turn, and the last one repeats.
     *
     * @param file the name for errors
     * @throws InvokeException if a reply does not fit its method, with the line and column
     */
    public MockBuilder replies(String file, String json) {
        replies = new Replies(file, json, catalog, type);
        return this;
    }

    /** The answer to {@code getInterfaceVersion}. The default is that of a frozen .aidl file, and else 1. */
    public MockBuilder version(int version) {
        if (version < 1) throw new IllegalArgumentException("An interface version is at least 1, not " + version);
        this.version = version;
        return this;
    }

    /** The answer to {@code getInterfaceHash}. The default is that of a frozen .aidl file, and else "notfrozen". */
    public MockBuilder hash(String hash) {
        this.hash = hash;
        return this;
    }

    public Binder build() {
        return new MockBinder(new MockBinder.Script(catalog, listener, replies, version, hash), type);
    }
}
