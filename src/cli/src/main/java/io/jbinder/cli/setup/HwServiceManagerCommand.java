package io.jbinder.cli.setup;

import io.jbinder.cli.command.Subcommand;
import io.jbinder.cli.output.Terminal;
import io.jbinder.servicemanager.ServiceManagerDaemon;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code jbinder hwservicemanager}. */
@Command(
        name = "hwservicemanager",
        header = "Run the service manager of a hwbinder device, for HIDL services.",
        description = "Signals, the log and the policy file are as for 'jbinder servicemanager'.",
        footer = {
            "  jbinder hwservicemanager",
            "  jbinder hwservicemanager --device /dev/binderfs/hal --policy hal.policy"
        })
public final class HwServiceManagerCommand extends Subcommand {
    @Option(
            names = "--device",
            paramLabel = "PATH",
            description = "The device. Default: $JBINDER_HW_DEVICE, else /dev/hwbinder, else /dev/binderfs/hwbinder.")
    private @Nullable Path device;

    @Option(
            names = "--policy",
            paramLabel = "FILE",
            description = "Who may add, find and list which names, and which are declared. Default: only"
                    + " root and the manager's own user may add, everyone may find and list, and none is declared.")
    private @Nullable Path policy;

    @Option(names = "--check", description = "Only read the policy file, and report its faults.")
    private boolean check;

    @Override
    public int run(Terminal terminal) {
        ServiceManagerDaemon.Builder daemon = ServiceManagerDaemon.builder().hwbinder();
        if (device != null) daemon.device(device);
        return ServiceManagerCommand.run(daemon, policy, check, terminal);
    }
}
