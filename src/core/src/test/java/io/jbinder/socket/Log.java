package io.jbinder.socket;

import java.text.MessageFormat;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.ResourceBundle;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Keeps the warnings of the JVM while it is open. At other times they go to standard error. */
public final class Log implements AutoCloseable {
    private static volatile Log current;

    final Queue<Entry> records = new ConcurrentLinkedQueue<>();
    /** While this is set, logging throws. */
    volatile boolean broken;

    record Entry(String message, Throwable thrown) {}

    Log() {
        current = this;
    }

    String text() {
        return String.join("\n", records.stream().map(Entry::message).toList());
    }

    /** A peer's fault is logged in words, so these are faults of ours or of a handler. */
    List<Throwable> thrown() {
        return records.stream().map(Entry::thrown).filter(Objects::nonNull).toList();
    }

    @Override
    public void close() {
        current = null;
    }

    /** Named in META-INF/services. Core's tests are compiled in its module, which does not read java.logging. */
    public static final class Finder extends System.LoggerFinder implements System.Logger {
        @Override
        public System.Logger getLogger(String name, Module module) {
            return this;
        }

        @Override
        public String getName() {
            return "test";
        }

        @Override
        public boolean isLoggable(Level level) {
            return level.getSeverity() >= Level.WARNING.getSeverity();
        }

        @Override
        public void log(Level level, ResourceBundle bundle, String message, Throwable thrown) {
            if (!isLoggable(level)) return;
            Log log = current;
            if (log != null && log.broken) throw new NoClassDefFoundError("the logger is broken");
            if (log != null) log.records.add(new Entry(message, thrown));
            else System.err.println(level + ": " + message + (thrown == null ? "" : ": " + thrown));
        }

        @Override
        public void log(Level level, ResourceBundle bundle, String format, Object... values) {
            log(level, bundle, values == null ? format : MessageFormat.format(format, values), (Throwable) null);
        }
    }
}
