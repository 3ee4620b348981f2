package io.jbinder.cli.services;

import io.jbinder.BinderDevice;
import io.jbinder.BinderException;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.ServiceManager;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Text;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Look-ups that several commands share. Callers set the deadline. */
public final class Services {
    private static final String NO_LOOKUP = "The service manager hands out none of the services that it lists.";

    private Services() {}

    /** Null when the name is free. Unlike checkService, a refusal is an exception where the manager tells of it. */
    public static @Nullable IBinder find(BinderDevice process, String name) {
        ServiceManager manager = process.serviceManager();
        IBinder service = manager.checkService(name);
        if (service != null) return service;
        try {
            // A look-up hides a refusal; this needs the same permission, and throws.
            manager.isDeclared(name);
        } catch (SecurityException refusal) {
            if (!isBySelinux(refusal) || mayExist(manager, name)) throw explain(refusal, process, name);
        }
        return null;
    }

    /** Null if it has not come within {@code patience}. */
    static @Nullable IBinder await(BinderDevice process, String name, Duration patience) {
        try {
            return process.serviceManager().waitForService(name, patience);
        } catch (SecurityException refusal) {
            throw explain(refusal, process, name);
        }
    }

    private static SecurityException explain(SecurityException refusal, BinderDevice process, String name) {
        if (process instanceof ProcessState) return refusal;
        return new SecurityException(
                "The shell user on " + process.name() + " may not find '" + name + "'. Android hides some services from"
                        + " it; on an emulator or a debuggable build, 'adb root' lifts that. " + refusal.getMessage(),
                refusal);
    }

    /**
     * SELinux gives every name that it does not know a label that nobody may find, so its refusal does not show that
     * there is such a service. Android's manager names SELinux or gives no reason, while ours names its rule.
     */
    private static boolean isBySelinux(SecurityException refusal) {
        return !String.valueOf(refusal.getMessage()).contains(" may not find ");
    }

    private static boolean mayExist(ServiceManager manager, String name) {
        try {
            return manager.listServices().contains(name);
        } catch (SecurityException mayNotList) {
            return true;
        }
    }

    public static IBinder require(BinderDevice process, String name) {
        IBinder service = find(process, name);
        if (service != null) return service;
        throw new Failure(
                Exit.NOT_FOUND,
                "No service '" + Text.line(name) + "' on " + process.name() + ". 'jbinder list' shows the names.");
    }

    /** Throws, with the cause, unless the manager hands out at least one of the names that it lists. */
    public static void requireALookup(BinderDevice process, List<String> listed) {
        ServiceManager manager = process.serviceManager();
        // With no name to find, this still shows a reply that cannot be read.
        if (manager.checkService("manager") != null || listed.isEmpty()) return;
        for (String name : listed) {
            if (manager.checkService(name) != null) return;
        }
        try {
            if (find(process, listed.getFirst()) != null) return;
        } catch (SecurityException e) {
            throw new Failure(Exit.NO_PERMISSION, NO_LOOKUP + " " + Text.line(Failure.messageOf(e)));
        }
        throw noLookup();
    }

    static Failure noLookup() {
        return new Failure(Exit.NOT_FOUND, NO_LOOKUP + " They have ended, or this user may not find them.");
    }

    /** Sets its own deadlines. */
    static List<Survey.Entry> survey(BinderDevice process, Duration timeout) throws InterruptedException {
        Survey<IBinder> survey;
        try (Deadline _ = Deadline.after(Survey.forManager(timeout))) {
            ServiceManager manager = process.serviceManager();
            Path path = process instanceof ProcessState local ? local.device() : null;
            survey = new Survey<>(path, timeout, manager.listServices(), pids(manager), "manager") {
                @Override
                @Nullable
                IBinder find(String name) {
                    return manager.checkService(name);
                }

                @Override
                @Nullable
                String descriptorOf(IBinder service) throws RemoteException {
                    return service.getInterfaceDescriptor();
                }

                @Override
                int debugPidOf(IBinder service) throws RemoteException {
                    return service.getDebugPid();
                }
            };
        }
        return survey.askAll();
    }

    /** The pid behind each name; empty before Android 12, and where the manager keeps it to itself. */
    static Map<String, Integer> pids(ServiceManager manager) {
        Map<String, Integer> pids = new HashMap<>();
        try {
            for (var info : manager.getServiceDebugInfo()) {
                if (info.debugPid() > 0) pids.put(info.name(), info.debugPid());
            }
        } catch (SecurityException e) {
            return pids;
        } catch (BinderException e) {
            if (e.reason() != BinderException.Reason.UNSUPPORTED) throw e;
        }
        return pids;
    }
}
