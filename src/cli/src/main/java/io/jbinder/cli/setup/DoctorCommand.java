package io.jbinder.cli.setup;

import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.OutputOptions;
import io.jbinder.cli.command.Subcommand;
import io.jbinder.cli.command.TargetOptions;
import io.jbinder.cli.host.Host;
import io.jbinder.cli.host.KnownDevices;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "doctor",
        header = "Check this host from the kernel up, and say how to mend what fails.",
        description =
                "It changes nothing. With --adb it checks each step to a phone instead. The exit code is that of the first failure.",
        footer = {"  jbinder doctor", "  jbinder doctor --adb", "  jbinder doctor --device /dev/anbox-binder --json"})
public final class DoctorCommand extends Subcommand {
    @Mixin
    final TargetOptions device = new TargetOptions();

    @Mixin
    final OutputOptions output = new OutputOptions();

    @Option(names = "--timeout", paramLabel = "SECONDS", description = "How long to wait for the manager. Default: 10.")
    Duration timeout = Duration.ofSeconds(10);

    @Override
    public int run(Terminal terminal) throws InterruptedException {
        List<Finding> findings = device.isPhone() ? AdbChecks.run(device, timeout) : checkThisHost();
        List<KnownDevices.Device> devices = device.isPhone() ? List.of() : KnownDevices.find(Host.THIS);
        Exit exit = findings.getLast().exit();
        if (output.json) {
            List<?> checks = findings.stream()
                    .map(f -> Json.object(
                            "check", f.check(), "status", f.status(), "detail", f.detail(), "remedy", f.remedy()))
                    .toList();
            terminal.json(Json.object(
                    "ok",
                    exit == Exit.OK,
                    "device",
                    device.isPhone() ? "adb" : device.path().toString(),
                    "checks",
                    checks,
                    "devices",
                    devices));
        } else {
            terminal.print(report(findings, devices));
        }
        return exit.code;
    }

    private List<Finding> checkThisHost() {
        List<Finding> findings = new ArrayList<>(new HostChecks(Host.THIS, device.path()).run());
        if (!findings.getLast().isFailure()) findings.addAll(DeviceChecks.run(Host.THIS, device, timeout));
        return findings;
    }

    static String report(List<Finding> findings, List<KnownDevices.Device> devices) {
        StringBuilder text = new StringBuilder();
        for (Finding finding : findings) {
            String status = finding.isFailure() ? "FAILED" : finding.status();
            text.append("%-7s %-11s %s\n".formatted(status, finding.check(), Text.line(finding.detail())));
            for (String line : finding.remedy()) text.append("            " + Text.line(line) + "\n");
        }
        for (KnownDevices.Device known : devices) {
            // An Android's vndbinder has little to show.
            if (known.usedBy() == null || known.path().matches(".*/(anbox-)?vnd[^/]*")) continue;
            String hals = known.path().matches(".*/(anbox-)?hw[^/]*") ? "'s HIDL services" : "";
            text.append("\nTo reach %s%s: jbinder list --device %s\n"
                    .formatted(known.usedBy(), hals, Text.line(Finding.quote(known.path()))));
        }
        return text.toString();
    }
}
