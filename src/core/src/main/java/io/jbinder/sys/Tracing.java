package io.jbinder.sys;

import jdk.jfr.FlightRecorder;

/**
 * Tells whether the Flight Recorder events are worth loading. Until a recording starts, tracing costs one load per
 * call.
 */
public final class Tracing {
    private static final boolean AVAILABLE =
            ModuleLayer.boot().findModule("jdk.jfr").isPresent();

    private Tracing() {}

    public static boolean isOn() {
        return AVAILABLE && FlightRecorder.isInitialized();
    }
}
