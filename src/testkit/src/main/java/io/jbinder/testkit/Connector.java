package io.jbinder.testkit;

import io.jbinder.IBinder;
import java.util.List;
import java.util.Map;

/** The test's end of what a transport does for a {@link ServiceLauncher}. {@link ServiceEntry} is the other. */
interface Connector {
    /** Tells a new JVM where to publish its service. */
    void describe(Map<String, String> environment);

    /** Fetches a service from the place that its JVM has reported. */
    IBinder connect(String place, int uid);

    /** Has calls to a process refused, or taken again, if the transport can. */
    void setFrozen(long pid, boolean frozen);

    /** Restarts the manager, if there is one, and waits until it knows the services again. */
    void restartManager(List<String> names);

    void close();
}
