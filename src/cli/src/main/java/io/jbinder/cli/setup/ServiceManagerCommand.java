package io.jbinder.cli.setup;

import io.jbinder.WireFormat;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.command.Subcommand;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
import io.jbinder.servicemanager.PolicyException;
import io.jbinder.servicemanager.ServiceManagerDaemon;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code jbinder servicemanager}. */
@Command(
        name = "servicemanager",
        header = "Run a device's service manager.",
        description = "It runs until SIGTERM or SIGINT, reads the policy again on SIGHUP, and logs refusals to"
                + " standard error.",
        footer = {
            "  jbinder servicemanager",
            "  jbinder servicemanager --device /dev/binderfs/old --android 10",
            "  jbinder servicemanager --policy /etc/jbinder/servicemanager.policy --check"
        })
public final class ServiceManagerCommand extends Subcommand {
    @Option(
            names = "--device",
            paramLabel = "PATH",
            description = "The binder device. Default: $JBINDER_DEVICE, else /dev/binder, else /dev/binderfs/binder.")
    private @Nullable Path device;

    @Option(
            names = "--android",
            paramLabel = "RELEASE",
            description = "The Android release to speak, such as 10, 12L, 15q1 or 14:vendor."
                    + " Default: $JBINDER_ANDROID, else 14.")
    private @Nullable WireFormat format;

    @Option(
            names = "--policy",
            paramLabel = "FILE",
            description = "Who may add, find and list which names. Default: only root and the manager's own user"
                    + " may add, and everyone may find and list.")
    private @Nullable Path policy;

    @Option(names = "--check", description = "Only read the policy file, and report its faults.")
    private boolean check;

    @Override
    public int run(Terminal terminal) {
        ServiceManagerDaemon.Builder daemon = ServiceManagerDaemon.builder();
        if (device != null) daemon.device(device);
        if (format != null) daemon.format(format);
        return run(daemon, policy, check, terminal);
    }

    static int run(ServiceManagerDaemon.Builder daemon, @Nullable Path policy, boolean check, Terminal terminal) {
        if (check && policy == null) throw new Failure(Exit.USAGE, "--check needs --policy FILE.");
        if (policy != null) daemon.policy(policy);
        try {
            if (check) {
                daemon.checkPolicy();
                terminal.println(Text.line(policy + ": no faults"));
            } else {
                daemon.run();
            }
            return Exit.OK.code;
        } catch (PolicyException e) {
            throw new Failure(Exit.INPUT, Failure.messageOf(e));
        }
    }
}
