package io.jbinder.adb;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.BinderException;
import io.jbinder.BinderException.Reason;
import io.jbinder.sys.Support;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The user's own adb program.
 *
 * @param serial the device that commands go to; empty until one is chosen
 * @param patience how long a command may be silent
 */
record Adb(Path program, String serial, Duration patience) {
    private static final int MAX_OUTPUT = 1 << 20;
    private static final int MAX_QUOTED = 600;

    /** That of {@code ADB}, else the first on {@code PATH}, else the SDK's. */
    static Path find(Map<String, String> environment) {
        String named = environment.getOrDefault("ADB", "");
        if (!named.isEmpty()) return Path.of(named);
        Stream<Path> onPath = Stream.of(environment.getOrDefault("PATH", "").split(":", -1))
                .filter(folder -> !folder.isEmpty())
                .map(folder -> Path.of(folder, "adb"));
        Stream<Path> inSdk = Stream.ofNullable(environment.get("ANDROID_HOME"))
                .filter(sdk -> !sdk.isEmpty())
                .map(sdk -> Path.of(sdk, "platform-tools", "adb"));
        return Stream.concat(onPath, inSdk)
                .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
                .findFirst()
                .orElseThrow(() -> missing("There is no adb on PATH or in $ANDROID_HOME/platform-tools", null));
    }

    private static BinderException missing(String problem, @Nullable IOException cause) {
        return new BinderException(
                Reason.NO_DRIVER,
                problem
                        + ". Install Android's platform-tools (on Debian, 'apt install adb'), or set ADB to the program.",
                cause);
    }

    /** The state of each device, by its serial. */
    Map<String, String> devices() {
        try {
            Map<String, String> states = new LinkedHashMap<>();
            for (String line : run("devices").lines().toList()) {
                int tab = line.indexOf('\t');
                if (tab > 0)
                    states.put(line.substring(0, tab), line.substring(tab + 1).strip());
            }
            return states;
        } catch (IOException e) {
            throw new BinderException(
                    Reason.NO_DRIVER, "'adb devices' failed: " + e.getMessage() + ". Try 'adb kill-server'.", e);
        }
    }

    /** Picks the named device, or the only one, and throws unless it is ready. */
    Adb choose(Map<String, String> devices, @Nullable String wanted) {
        String attached = printable(String.join(", ", devices.keySet()));
        if (devices.isEmpty()) {
            throw new BinderException(
                    Reason.NO_DEVICE,
                    "adb sees no device. Plug the phone in and turn on USB debugging in its developer options, or start"
                            + " the emulator.");
        }
        if (wanted == null && devices.size() > 1) {
            throw new BinderException(
                    Reason.NO_DEVICE,
                    "adb sees several devices: " + attached
                            + ". Choose one by its serial, with --serial or ANDROID_SERIAL.");
        }
        String chosen = wanted != null ? wanted : devices.keySet().iterator().next();
        String state = devices.get(chosen);
        String name = printable(chosen);
        if (state == null) {
            throw new BinderException(Reason.NO_DEVICE, "adb sees no device " + name + ", only " + attached + ".");
        }
        if (state.equals("device")) return new Adb(program, chosen, patience);
        if (state.equals("unauthorized")) {
            throw new BinderException(
                    Reason.NO_PERMISSION,
                    name + " has not authorized this computer. Unlock it, and accept the prompt for USB debugging.");
        }
        if (state.startsWith("no permissions")) {
            throw new BinderException(
                    Reason.NO_PERMISSION,
                    "This user may not open the USB device of " + name + ". Add Android's udev rules and join their"
                            + " group (on Debian, android-udev-rules and plugdev), and plug it in again.");
        }
        throw new BinderException(
                Reason.NO_DEVICE,
                name + " is not ready: adb calls it '" + printable(state) + "'. Let it boot, or try 'adb reconnect'.");
    }

    /** Returns the standard output of a command that succeeds. */
    String run(String... arguments) throws IOException {
        try (Running command = start(arguments)) {
            command.process.getOutputStream().close();
            byte[] output = command.read(MAX_OUTPUT + 1);
            if (output.length > MAX_OUTPUT) throw new IOException("it printed more than " + MAX_OUTPUT + " bytes");
            String text = new String(output, UTF_8);
            command.requireSuccess(text);
            return text;
        }
    }

    Running start(String... arguments) {
        List<String> words = new ArrayList<>(List.of(program.toString()));
        if (!serial.isEmpty()) words.addAll(List.of("-s", serial));
        words.addAll(List.of(arguments));
        try {
            return new Running(new ProcessBuilder(words).start(), patience);
        } catch (IOException e) {
            throw missing(String.valueOf(e.getMessage()), e);
        }
    }

    /** As one word for the phone's shell. */
    static String quote(String text) {
        return "'" + text.replace("'", "'\\''") + "'";
    }

    /** Text from adb or the phone, as a part of one line of a message. */
    static String printable(String text) {
        String end = text.length() > MAX_QUOTED ? "..." + text.substring(text.length() - MAX_QUOTED) : text;
        return end.replaceAll("[\\p{C}\\p{Z}]+", " ").strip();
    }

    /** One run of adb. It is killed if a {@link #read} takes longer than the patience. */
    static final class Running implements AutoCloseable {
        private static final long EXIT_MILLIS = 2000;

        final Process process;

        private final Duration patience;
        private final Thread errorReader;
        private final Thread watchdog;
        private volatile long heardAt = System.nanoTime();
        private volatile boolean timedOut;
        private volatile String errors = "";

        private Running(Process process, Duration patience) {
            this.process = process;
            this.patience = patience;
            errorReader = Support.daemon("jbinder-adb-errors", this::readErrors);
            watchdog = Support.daemon("jbinder-adb-watchdog", this::watch);
            errorReader.start();
            watchdog.start();
        }

        private void readErrors() {
            try (InputStream in = process.getErrorStream()) {
                byte[] buffer = new byte[MAX_QUOTED];
                for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                    String known = errors;
                    errors = known.substring(Math.max(0, known.length() - 2 * MAX_QUOTED))
                            + new String(buffer, 0, count, UTF_8);
                }
            } catch (IOException closed) {
                // What has come is all.
            }
        }

        private void watch() {
            long nanos = TimeUnit.NANOSECONDS.convert(patience);
            try {
                for (long left = nanos; left > 0; left = nanos - (System.nanoTime() - heardAt)) {
                    if (process.waitFor(left, TimeUnit.NANOSECONDS)) return;
                }
                timedOut = true;
                kill();
            } catch (InterruptedException stopped) {
                // From now on it may be silent.
            }
        }

        void stopWatching() {
            watchdog.interrupt();
        }

        boolean hasTimedOut() {
            return timedOut;
        }

        /** Returns fewer bytes only at the end. */
        byte[] read(int bytes) throws IOException {
            byte[] read = process.getInputStream().readNBytes(bytes);
            heardAt = System.nanoTime();
            return read;
        }

        /** Call it at the end of the output. */
        void requireSuccess(String output) throws IOException {
            if (process.onExit().join().exitValue() != 0 || timedOut) throw new IOException(failure(output));
        }

        /** Call it at the end of the output. */
        String failure(String output) {
            if (timedOut) return "adb was silent for " + patience.toMillis() / 1000.0 + " s";
            String said = printable(output + " " + errors()).replaceFirst("\\.$", "");
            return said.isEmpty() ? "adb ended without a word" : said;
        }

        /** Call it when adb is ending. */
        String errors() {
            try {
                errorReader.join(EXIT_MILLIS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
            return printable(errors);
        }

        /** Unlike {@link Process#destroy}, this leaves what it has written to be read. */
        void kill() {
            process.toHandle().destroyForcibly();
        }

        @Override
        public void close() {
            process.destroyForcibly();
            process.onExit()
                    .completeOnTimeout(process, EXIT_MILLIS, TimeUnit.MILLISECONDS)
                    .join();
        }
    }
}
