package io.jbinder.system.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.jbinder.cli.Main;
import io.jbinder.system.support.Wait;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** One run of the command, inside this JVM. */
public final class Run {
    private static final ObjectMapper MAPPER = new ObjectMapper();

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final ByteArrayOutputStream err = new ByteArrayOutputStream();
    private final CompletableFuture<Integer> exit = new CompletableFuture<>();

    /** Starts the command on a thread of its own, which first runs {@code prepare}. */
    Run(Runnable prepare, String input, List<String> words) {
        Thread.ofPlatform().daemon().start(() -> {
            try {
                prepare.run();
                exit.complete(Main.run(
                        words.toArray(String[]::new), new ByteArrayInputStream(input.getBytes(UTF_8)), out, err));
            } catch (RuntimeException | Error e) {
                exit.completeExceptionally(e);
            }
        });
    }

    public static Run of(String... words) {
        return new Run(() -> {}, "", List.of(words));
    }

    public static Run on(Path device, String command, String... words) {
        return new Run(() -> {}, "", line(device, command, words));
    }

    /** The command's own time limits are too short for a loaded emulator, so a test that needs one gives it. */
    static List<String> line(Path device, String command, String... words) {
        List<String> line = new ArrayList<>(List.of(command, "--device", device.toString()));
        if (!List.of(words).contains("--timeout") && !command.equals("watch") && !command.equals("servicemanager")) {
            line.add("--timeout=" + Wait.PATIENCE.toSeconds());
        }
        line.addAll(List.of(words));
        return line;
    }

    public static JsonNode parse(String json) {
        try {
            return MAPPER.readTree(json);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Run exits(int code) {
        int actual =
                exit.orTimeout(2 * Wait.PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
        assertThat(actual).as("exit code after:\n%s%s", out(), err()).isEqualTo(code);
        assertThat(err()).doesNotContain("\tat ");
        return this;
    }

    public String succeeds() {
        return exits(0).out();
    }

    public JsonNode json() {
        return parse(succeeds());
    }

    public String fails(int code) {
        return exits(code).err();
    }

    public boolean isRunning() {
        return !exit.isDone();
    }

    public void awaitOutput(String text) {
        Wait.until("the output has " + text, () -> !isRunning() || out().contains(text));
        assertThat(out()).as(err()).contains(text);
    }

    /** For a mock, which says on standard error that it serves. */
    public Run awaitServing() {
        Wait.until("it serves", () -> !isRunning() || err().contains("serving"));
        assertThat(err()).contains("serving");
        return this;
    }

    public String out() {
        return out.toString(UTF_8);
    }

    byte[] bytes() {
        return out.toByteArray();
    }

    public String err() {
        return err.toString(UTF_8);
    }
}
