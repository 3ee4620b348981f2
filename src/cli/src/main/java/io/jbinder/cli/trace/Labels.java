package io.jbinder.cli.trace;

import io.jbinder.cli.records.DriverState;
import io.jbinder.cli.records.ProcessNames;

/** The words for a call's parts that all reports share. They come from peers, and are not escaped yet. */
record Labels(ProcessNames names) {
    String caller(Call call) {
        return names.label(call.fromProcess, call.fromPid);
    }

    String service(Call call) {
        if (!call.target.services().isEmpty()) return String.join(",", call.target.services());
        return call.hasTarget() ? "node " + call.node + " in " + names.label(call.toProcess, call.toPid) : "-";
    }

    static String method(Call call) {
        if (call.method != null) return call.method;
        return call.hasTarget() ? DriverState.spellCode(call.code) : "-";
    }

    static String millis(long micros) {
        return micros / 1000 + "." + Long.toString(1000 + micros % 1000).substring(1) + " ms";
    }
}
