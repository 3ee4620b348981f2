package io.jbinder.system.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.system.support.Wait;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;

/** Collects this JVM's standard error, as a build tool does for its report. */
final class Printed implements AutoCloseable {
    private final PrintStream original = System.err;
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

    Printed() {
        System.setErr(new PrintStream(bytes, true, UTF_8));
    }

    String text() {
        return bytes.toString(UTF_8);
    }

    void await(String line) {
        Wait.until("the test's output has " + line, () -> text().contains(line + "\n"));
    }

    @Override
    public void close() {
        System.setErr(original);
    }
}
