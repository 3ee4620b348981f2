package io.jbinder.adb;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.jbinder.BinderException;
import io.jbinder.BinderException.Reason;
import io.jbinder.adb.protocol.Frame;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.UUID;

/** Pushes the agent, and runs it under {@code adb shell}. */
final class AgentProcess implements AgentConnection {
    /** Of what a shell may print before the agent's hello. */
    private static final int MAX_NOISE = 64 << 10;

    private final Adb.Running shell;

    private AgentProcess(Adb.Running shell) {
        this.shell = shell;
    }

    /** Returns the jar's place on the phone. Each connection has its own, which its agent removes. */
    static String push(Adb adb) {
        String remote = "/data/local/tmp/jbinder-" + UUID.randomUUID() + ".jar";
        try (InputStream jar =
                Objects.requireNonNull(AgentProcess.class.getResourceAsStream("agent.jar"), "agent.jar")) {
            Path local = Files.createTempFile("jbinder-agent", ".jar");
            try {
                Files.write(local, jar.readAllBytes());
                adb.run("push", local.toString(), remote);
            } finally {
                Files.delete(local);
            }
            return remote;
        } catch (IOException e) {
            throw new BinderException(
                    Reason.OTHER,
                    "Cannot copy the agent to /data/local/tmp on " + adb.serial() + ": " + e.getMessage()
                            + ". Check that the device has booted, and has free space.",
                    e);
        }
    }

    static AgentProcess start(Adb adb, String jar) {
        String quoted = Adb.quote(jar);
        Adb.Running shell = adb.start(
                "shell",
                "-T",
                "CLASSPATH=" + quoted + " app_process / io.jbinder.adb.agent.Agent " + quoted + " || { rm -f " + quoted
                        + "; exit 1; }");
        StringBuilder seen = new StringBuilder();
        try {
            while (seen.indexOf(Frame.HELLO, seen.length() - Frame.HELLO.length()) < 0) {
                byte[] next = shell.read(1);
                if (next.length == 0) throw new IOException(shell.failure(seen.toString()));
                if (seen.length() > MAX_NOISE) throw new IOException("the shell printed something else");
                seen.append(new String(next, ISO_8859_1));
            }
            shell.stopWatching();
            return new AgentProcess(shell);
        } catch (IOException e) {
            shell.close();
            throw new BinderException(
                    shell.hasTimedOut() ? Reason.TIMED_OUT : Reason.UNSUPPORTED,
                    "The agent did not start on " + adb.serial() + ": " + e.getMessage()
                            + ". It needs Android 11 or later; 'adb logcat -d -b crash' may say more.",
                    e);
        }
    }

    @Override
    public InputStream in() {
        return shell.process.getInputStream();
    }

    @Override
    public OutputStream out() {
        return shell.process.getOutputStream();
    }

    @Override
    public void hangUp() {
        shell.kill();
    }

    @Override
    public String lastWords() {
        return shell.errors();
    }

    @Override
    public void close() {
        shell.close();
    }
}
