package io.jbinder.adb.protocol;

/** How long a caller still waits. It is asked again whenever the caller's thread is unparked. */
public interface Limit {
    long remainingNanos();
}
