package io.jbinder.cli.services;

import io.jbinder.cli.command.Seconds;
import io.jbinder.cli.output.Terminal;
import java.util.HashSet;
import java.util.Set;

/** Runs a plain {@code jbinder list} without picocli. Help and every mistake are left to picocli. */
public final class ListLaunch {
    private ListLaunch() {}

    public static boolean isList(String[] args) {
        return args.length > 0 && args[0].equals("list");
    }

    /** Returns false, having done nothing, for any other command line. */
    public static boolean tryRun(String[] args, Terminal terminal) throws InterruptedException {
        if (!isList(args)) return false;
        ListCommand command = new ListCommand();
        Set<String> seen = new HashSet<>();
        for (int i = 1; i < args.length; i++) {
            String option = args[i];
            int equals = option.indexOf('=');
            String name = equals < 0 ? option : option.substring(0, equals);
            if (!seen.add(name)) return false;
            if (option.equals("--json")) {
                command.output.json = true;
                continue;
            }
            if (equals < 0 && ++i == args.length) return false;
            String value = equals < 0 ? args[i] : option.substring(equals + 1);
            if (value.startsWith("-") || !set(command, name, value)) return false;
        }
        command.run(terminal);
        return true;
    }

    private static boolean set(ListCommand command, String option, String value) {
        try {
            switch (option) {
                case "--device" -> command.device.setPath(value);
                case "--android" -> command.device.setFormat(value);
                case "--timeout" -> command.timeout = Seconds.parse(value);
                default -> {
                    return false;
                }
            }
            return true;
        } catch (IllegalArgumentException e) {
            return false;
        }
    }
}
