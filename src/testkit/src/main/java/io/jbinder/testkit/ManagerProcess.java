package io.jbinder.testkit;

import io.jbinder.BinderException;
import io.jbinder.BinderException.Reason;
import io.jbinder.WireFormat;
import io.jbinder.servicemanager.ServiceManagerDaemon;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** A servicemanager in a JVM of its own, because the driver lets no process call a manager inside itself. */
final class ManagerProcess {
    /** In place of a release. */
    static final String HWBINDER = "hwbinder";

    private static final String FIRST = "first";
    private static final String SUCCESSOR = "successor";

    private final String kind;
    private final Path device;
    private volatile ChildJvm jvm;

    /** Starts it on the first of the devices that has no manager yet. */
    ManagerProcess(List<Path> devices, String kind) {
        this.kind = kind;
        jvm = launch(kind, FIRST, devices);
        device = Path.of(jvm.awaitReport(Reason.NO_MANAGER));
    }

    private static ChildJvm launch(String kind, String role, List<Path> devices) {
        List<String> command = Jvm.ownProgram(ManagerProcess.class, kind, role);
        devices.forEach(device -> command.add(device.toString()));
        return ChildJvm.start("servicemanager", new ProcessBuilder(command));
    }

    Path device() {
        return device;
    }

    /** The successor starts first, since a device of the pool is free for other tests while it has no manager. */
    void restart() {
        ChildJvm successor = launch(kind, SUCCESSOR, List.of(device));
        successor.awaitReport(Reason.NO_MANAGER);
        ChildJvm old = jvm;
        jvm = successor;
        old.kill();
        successor.awaitReport(Reason.NO_MANAGER);
    }

    void stop() {
        jvm.kill();
    }

    /** The arguments are the kind, the role and the devices. */
    public static void main(String[] args) throws IOException, InterruptedException {
        ChildJvm.endWithParent();
        ServiceManagerDaemon.Builder daemon = ServiceManagerDaemon.builder().log(System.out::println);
        if (args[0].equals(HWBINDER)) daemon.hwbinder();
        else daemon.format(WireFormat.parse(args[0]));
        List<String> devices = List.of(args).subList(2, args.length);
        Optional<String> device = takeOne(daemon, devices);
        if (args[1].equals(SUCCESSOR)) {
            ChildJvm.report("waiting");
            for (; device.isEmpty(); device = takeOne(daemon, devices)) Thread.sleep(20);
        }
        ChildJvm.report(device.orElseThrow(() -> new IllegalStateException(
                "All " + devices.size() + " test devices are in use. Run fewer tests at once.")));
    }

    private static Optional<String> takeOne(ServiceManagerDaemon.Builder daemon, List<String> devices)
            throws IOException {
        // A test may run its services under any uid.
        Path policy = Files.createTempFile("jbinder-test", ".policy");
        try {
            daemon.policy(Files.writeString(policy, "version 1\nallow add,find,list user:* *\n"));
            for (String device : devices) {
                try {
                    daemon.device(Path.of(device)).start();
                    return Optional.of(device);
                } catch (BinderException failure) {
                    if (failure.reason() != Reason.MANAGER_RUNNING) throw failure;
                }
            }
            return Optional.empty();
        } finally {
            Files.delete(policy);
        }
    }
}
