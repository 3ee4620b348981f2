package io.jbinder.servicemanager;

import java.nio.file.Path;

/** An open device with the registry that is to manage it, of either kind. */
interface Manager {
    Path device();

    /** The line that tells that it serves. */
    String readiness();

    void becomeContextManager();

    void setPolicy(Policy policy);

    /** Serves on this thread until {@link #close}. */
    void serve();

    void close();
}
