package io.jbinder.cli.services;

import io.jbinder.BinderDevice;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.command.OutputOptions;
import io.jbinder.cli.command.Subcommand;
import io.jbinder.cli.command.TargetOptions;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "watch",
        header = "Report services as they come and go.",
        description = {
            "First each registered service is 'present'. The changes after that are 'added', 'replaced', 'removed',"
                    + " 'died', 'manager-lost' and 'manager-found'.",
            "Watching a lazy service keeps it running."
        },
        footer = {"  jbinder watch", "  jbinder watch power --count 1 --json"})
public final class WatchCommand extends Subcommand {
    @Parameters(paramLabel = "NAME", description = "The services to watch. Default: all.")
    List<String> names = new ArrayList<>();

    @Mixin
    final TargetOptions device = new TargetOptions();

    @Mixin
    final OutputOptions output = new OutputOptions();

    @Option(names = "--count", paramLabel = "N", description = "Stop after this many changes. Default: never.")
    long count = Long.MAX_VALUE;

    @Option(
            names = "--interval",
            paramLabel = "SECONDS",
            description = "How often to ask the manager. Deaths are reported at once, and from Android 11 so are"
                    + " additions under a NAME. Default: 1.")
    Duration interval = Duration.ofSeconds(1);

    @Override
    public int run(Terminal terminal) throws InterruptedException {
        if (count < 0) throw new Failure(Exit.USAGE, "--count must not be negative.");
        try (BinderDevice process = device.connect()) {
            process.startThreadPool();
            Watcher watcher = new Watcher(process.serviceManager(), names);
            for (String name : watcher.start()) print(terminal, new Watcher.Event("present", name));
            for (long left = count; left > 0; ) {
                for (Watcher.Event event : watcher.next(interval)) {
                    if (left-- > 0) print(terminal, event);
                }
            }
        }
        return Exit.OK.code;
    }

    private void print(Terminal terminal, Watcher.Event event) {
        Instant time = Instant.now().truncatedTo(ChronoUnit.SECONDS);
        String name = event.name();
        if (output.json) terminal.json(Json.object("time", time, "event", event.kind(), "name", name));
        else terminal.println(time + " " + event.kind() + (name == null ? "" : " " + Text.line(name)));
    }
}
