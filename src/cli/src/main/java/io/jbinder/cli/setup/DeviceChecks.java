package io.jbinder.cli.setup;

import static io.jbinder.cli.setup.Finding.quote;

import io.jbinder.BinderException;
import io.jbinder.Deadline;
import io.jbinder.ProcessState;
import io.jbinder.WireFormat;
import io.jbinder.cli.command.DeviceOptions;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.command.Seconds;
import io.jbinder.cli.host.Host;
import io.jbinder.cli.host.KnownDevices;
import io.jbinder.cli.services.HwServices;
import io.jbinder.cli.services.Services;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The doctor's checks on the open device: protocol, features, manager and release. */
final class DeviceChecks {
    private static final List<String> FEATURES =
            List.of("oneway_spam_detection", "extended_error", "freeze_notification");

    private DeviceChecks() {}

    static List<Finding> run(Host host, DeviceOptions device, Duration timeout) {
        List<Finding> findings = new ArrayList<>();
        try (ProcessState process = device.open()) {
            findings.add(Finding.ok("protocol", "version 8"));
            findings.add(features(host));
            findings.addAll(manager(process, device, timeout));
        } catch (BinderException e) {
            Failure failure = Failure.of(e);
            List<String> remedy = switch (e.reason()) {
                case WRONG_VERSION -> List.of("# Boot a kernel built without CONFIG_ANDROID_BINDER_IPC_32BIT.");
                case NO_DEVICE -> List.of("jbinder device list   # then name one of these with --device");
                default -> List.of();
            };
            findings.add(Finding.failed("protocol", failure.exit, Failure.messageOf(e), remedy));
        }
        return findings;
    }

    static Finding features(Host host) {
        for (String mount : host.mounts("binder")) {
            String folder = mount + "/features";
            List<String> present = host.list(folder).stream()
                    .filter(name -> host.read(folder + "/" + name).strip().equals("1"))
                    .toList();
            if (present.isEmpty()) continue;
            List<String> absent =
                    FEATURES.stream().filter(name -> !present.contains(name)).toList();
            if (absent.isEmpty()) return Finding.ok("features", String.join(", ", present));
            return Finding.note(
                    "features",
                    String.join(", ", present) + "; no " + String.join(", ", absent),
                    "# Linux 6.12 and later have them all. Calls work without them.");
        }
        return Finding.note("features", "unknown: only a mounted binderfs, from Linux 5.15, lists them");
    }

    private static List<Finding> manager(ProcessState process, DeviceOptions device, Duration timeout) {
        String detail;
        WireFormat format;
        try (Deadline _ = Deadline.after(timeout)) {
            List<String> names = List.of();
            try {
                names = process.serviceManager().listServices();
                detail = "running, with " + names.size() + (names.size() == 1 ? " service" : " services");
            } catch (SecurityException e) {
                detail = "running; it does not let this user list services";
            }
            Services.requireALookup(process, names);
            format = process.format();
        } catch (Failure | SecurityException e) {
            return List.of(Finding.failed("manager", Failure.of(e).exit, Failure.messageOf(e), List.of()));
        } catch (BinderException e) {
            return otherManager(e, process, timeout);
        }
        boolean given = device.format() != null || System.getenv("JBINDER_ANDROID") != null;
        String release = "Android " + format.release() + ", "
                + format.partition().name().toLowerCase(Locale.ROOT) + " side" + (given ? " (as given)" : "");
        return List.of(Finding.ok("manager", detail), Finding.ok("release", release));
    }

    private static List<Finding> otherManager(BinderException failure, ProcessState process, Duration timeout) {
        try {
            int count =
                    HwServices.namesDespite(failure, process.device(), timeout).size();
            return List.of(
                    Finding.ok("manager", "a hwservicemanager is running, with " + count + " names"),
                    Finding.ok("release", "HIDL, which is the same in every release"));
        } catch (BinderException e) {
            return List.of(managerFailure(e, process, timeout));
        }
    }

    private static Finding managerFailure(BinderException e, ProcessState process, Duration timeout) {
        String option = " --device " + quote(process.device());
        return switch (e.reason()) {
            case NO_MANAGER ->
                Finding.failed(
                        "manager",
                        Exit.NO_MANAGER,
                        "no service manager runs on " + process.device(),
                        List.of(startManager(process.device().toString(), option)));
            case TIMED_OUT ->
                Finding.failed(
                        "manager",
                        Exit.TIMED_OUT,
                        "the service manager gave no answer in " + Seconds.format(timeout),
                        List.of("jbinder state" + option + "   # shows its pid and what it is doing"));
            default -> Finding.failed("release", Failure.of(e).exit, Failure.messageOf(e), List.of());
        };
    }

    /** Our manager on an Android's device would keep that Android from starting. */
    private static String startManager(String device, String option) {
        for (KnownDevices.Device known : KnownDevices.find(Host.THIS)) {
            String user = known.usedBy();
            if (user == null || !known.path().equals(device)) continue;
            return user.equals("Waydroid") ? "waydroid session start" : "# Start " + user + ", whose device this is.";
        }
        return (device.endsWith("hwbinder") ? "jbinder hwservicemanager" : "jbinder servicemanager") + option + " &";
    }
}
