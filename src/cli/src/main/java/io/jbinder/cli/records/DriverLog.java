package io.jbinder.cli.records;

import static io.jbinder.cli.records.DriverState.number;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The driver's {@code transaction_log} and {@code failed_transaction_log}: the last 32 entries of each. */
final class DriverLog {
    private static final Pattern ENTRY =
            Pattern.compile("(-?\\d+): (call|async|reply) +from (\\d+):(\\d+) to (\\d+):(\\d+)"
                    + " context (.*) node (-?\\d+) handle (-?\\d+) size (-?\\d+):(-?\\d+) ret (-?\\d+)/(-?\\d+)");

    private DriverLog() {}

    /** {@code kind} is call, oneway or reply. A reply has no node, and a call that found no target has none either. */
    record Entry(
            int id,
            String kind,
            int fromPid,
            int fromTid,
            int toPid,
            int toTid,
            String context,
            @Nullable Integer node,
            int bytes,
            int objects,
            @Nullable String error) {}

    /** The lines that {@link #parse} has no entry for. */
    static List<String> unread(String text) {
        return text.lines().filter(line -> !ENTRY.matcher(line).lookingAt()).toList();
    }

    static List<Entry> parse(String text) {
        List<Entry> entries = new ArrayList<>();
        for (String line : text.lines().toList()) {
            Matcher m = ENTRY.matcher(line);
            if (!m.lookingAt()) continue;
            entries.add(new Entry(
                    number(m, 1),
                    m.group(2).equals("async") ? "oneway" : m.group(2),
                    number(m, 3),
                    number(m, 4),
                    number(m, 5),
                    number(m, 6),
                    m.group(7),
                    number(m, 8) == 0 ? null : Integer.valueOf(number(m, 8)),
                    number(m, 10),
                    number(m, 11) / Long.BYTES,
                    error(number(m, 12), -number(m, 13))));
        }
        return entries;
    }

    private static @Nullable String error(int command, int errno) {
        if (command == 0) return null;
        String name = switch (command) {
            case 0x7205 -> "BR_DEAD_REPLY";
            case 0x7211 -> "BR_FAILED_REPLY";
            case 0x7212 -> "BR_FROZEN_REPLY";
            case 0x7214 -> "BR_TRANSACTION_PENDING_FROZEN";
            default -> "0x" + Integer.toHexString(command);
        };
        return command != 0x7211
                ? name
                : name + ": "
                        + switch (errno) {
                            case 1 -> "refused (EPERM)";
                            case 9 -> "bad file descriptor (EBADF)";
                            case 12 -> "out of memory (ENOMEM)";
                            case 14 -> "bad address (EFAULT)";
                            case 22 -> "bad handle, object or offset (EINVAL)";
                            case 28 -> "no room in the receiver (ENOSPC)";
                            case 71 -> "call out of order (EPROTO)";
                            case 95 -> "no security context (EOPNOTSUPP)";
                            default -> "errno " + errno;
                        };
    }
}
