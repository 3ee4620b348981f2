package io.jbinder.testkit;

import io.jbinder.BinderException;
import io.jbinder.BinderException.Reason;
import io.jbinder.WireFormat;
import io.jbinder.servicemanager.ServiceManagerDaemon;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;

/** A servicemanager in a JVM of its own, because the driver lets no process call a manager inside itself. */
final class ManagerProcess {
    /** In place of a release. */
    static final String HWBINDER = "hwbinder";

    private static final String READY = "servicemanager ready on ";
    private static final int PATIENCE_SECONDS = 120;

    private final Process process;
    private final CompletableFuture<Optional<Path>> ready = new CompletableFuture<>();
    private final List<String> earlyOutput = new CopyOnWriteArrayList<>();

    private ManagerProcess(Process process) {
        this.process = process;
    }

    /** Starts it on the first of the devices that has no manager yet. */
    static ManagerProcess start(List<Path> devices, String kind) {
        List<String> command = Jvm.ownProgram(ManagerProcess.class, kind);
        devices.forEach(device -> command.add(device.toString()));
        ManagerProcess manager;
        try {
            manager = new ManagerProcess(
                    new ProcessBuilder(command).redirectErrorStream(true).start());
        } catch (IOException failure) {
            throw new BinderException(Reason.OTHER, "Cannot start a servicemanager: " + failure.getMessage(), failure);
        }
        Thread.ofPlatform().daemon().name("servicemanager output").start(manager::readOutput);
        if (manager.ready
                .completeOnTimeout(Optional.empty(), PATIENCE_SECONDS, TimeUnit.SECONDS)
                .join()
                .isPresent()) return manager;
        manager.stop();
        throw new BinderException(
                Reason.NO_MANAGER,
                "The test's servicemanager did not get ready:\n" + String.join("\n", manager.earlyOutput));
    }

    Path device() {
        return ready.join().orElseThrow();
    }

    private void readOutput() {
        try (BufferedReader output = process.inputReader()) {
            for (String line = output.readLine(); line != null; line = output.readLine()) {
                if (ready.isDone()) System.err.println("servicemanager: " + line);
                else if (line.startsWith(READY)) ready.complete(Optional.of(Path.of(line.substring(READY.length()))));
                else earlyOutput.add(line);
            }
        } catch (IOException closed) {
            earlyOutput.add(closed.toString());
        } finally {
            ready.complete(Optional.empty());
        }
    }

    void stop() {
        process.destroyForcibly().onExit().join();
    }

    /** Serves until standard input ends, so that not even a killed test JVM leaves a manager behind. */
    public static void main(String[] args) throws IOException {
        ServiceManagerDaemon.Builder daemon = ServiceManagerDaemon.builder().log(System.out::println);
        if (args[0].equals(HWBINDER)) daemon.hwbinder();
        else daemon.format(WireFormat.parse(args[0]));
        for (String device : List.of(args).subList(1, args.length)) {
            try (var _ = daemon.device(Path.of(device)).start()) {
                System.out.println(READY + device);
                System.in.transferTo(OutputStream.nullOutputStream());
                return;
            } catch (BinderException failure) {
                if (failure.reason() != Reason.MANAGER_RUNNING) throw failure;
            }
        }
        System.out.println("All " + (args.length - 1) + " test devices are in use. Run fewer tests at once.");
    }
}
