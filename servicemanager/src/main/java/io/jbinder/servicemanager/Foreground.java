package io.jbinder.servicemanager;

import io.jbinder.BinderException;
import io.jbinder.WireFormat;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The daemon as a process: arguments, signals and readiness. */
final class Foreground {
    private static final String USAGE = "arguments: [--device PATH] [--android RELEASE] [--policy FILE]";

    private Foreground() {}

    /** Returns the exit status. */
    static int run(String[] args) {
        ServiceManagerDaemon.Builder builder = ServiceManagerDaemon.builder();
        try {
            for (int i = 0; i < args.length; i += 2) {
                switch (args[i]) {
                    case "--device" -> builder.device(Path.of(value(args, i)));
                    case "--android" -> builder.format(WireFormat.parse(value(args, i)));
                    case "--policy" -> builder.policy(Path.of(value(args, i)));
                    default -> throw new IllegalArgumentException("Unknown option " + Names.quote(args[i]));
                }
            }
        } catch (IllegalArgumentException e) {
            System.err.println(e.getMessage() + "\n" + USAGE);
            return 2;
        }
        try {
            builder.run();
            return 0;
        } catch (BinderException | PolicyException e) {
            System.err.println(e.getMessage());
            return 1;
        }
    }

    private static String value(String[] args, int option) {
        if (option + 1 == args.length) {
            throw new IllegalArgumentException(args[option] + " needs a value");
        }
        return args[option + 1];
    }

    static void serve(ServiceManagerDaemon daemon, @Nullable Path policy, Consumer<String> log) {
        Signals.on("HUP", () -> reload(daemon, policy, log));
        Signals.on("TERM", daemon::close);
        Signals.on("INT", daemon::close);
        System.out.println(daemon.manager.readiness());
        System.out.flush();
        String socket = System.getenv("NOTIFY_SOCKET");
        if (socket != null && !socket.isEmpty() && !Systemd.send(socket, "READY=1")) {
            log.accept("could not send READY=1 to NOTIFY_SOCKET " + Names.quote(socket));
        }
        daemon.manager.serve();
    }

    private static void reload(ServiceManagerDaemon daemon, @Nullable Path policy, Consumer<String> log) {
        try {
            daemon.reloadPolicy();
            log.accept(policy == null ? "there is no policy file to reload" : "policy reloaded from " + policy);
        } catch (PolicyException e) {
            String.valueOf(e.getMessage()).lines().forEach(log);
            log.accept("policy not reloaded; the old rules stay");
        }
    }
}
