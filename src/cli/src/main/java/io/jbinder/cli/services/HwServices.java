package io.jbinder.cli.services;

import io.jbinder.BinderException;
import io.jbinder.DeadObjectException;
import io.jbinder.Deadline;
import io.jbinder.RemoteException;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.command.TargetOptions;
import io.jbinder.cli.output.Text;
import io.jbinder.hidl.HwProcessState;
import io.jbinder.hidl.HwServiceManager;
import io.jbinder.hidl.IHwBinder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Look-ups on a hwbinder device. A command knows one by the form of the service's name or, lacking a name, by its
 * manager. The device's own name says nothing, since any device can serve as either kind.
 */
public final class HwServices implements AutoCloseable {
    private static final String MANAGER = "android.hidl.manager@1.0::IServiceManager";
    /** For the last look-up of a wait. */
    private static final Duration GRACE = Duration.ofSeconds(5);

    private final HwProcessState process;

    private HwServices(Path device) {
        process = HwProcessState.open(device);
    }

    /** Whether it has the form {@code PACKAGE@1.0::INTERFACE}, with or without {@code /INSTANCE}. */
    public static boolean isName(String name) {
        return name.matches("[\\w.]+@\\d+\\.\\d+::\\w+(/.+)?");
    }

    /** With a pool, since a service may call back. */
    public static HwServices open(TargetOptions device) {
        if (device.isPhone()) throw new Failure(Exit.USAGE, "HIDL services cannot be reached through adb.");
        HwServices services = new HwServices(device.isPathGiven() ? device.path() : HwProcessState.defaultDevice());
        services.process.startThreadPool();
        return services;
    }

    /** The names on a device whose manager is no ordinary one. Throws {@code failure} unless it is a hwservicemanager. */
    public static List<String> namesDespite(BinderException failure, Path device, Duration timeout) {
        if (failure.reason() != BinderException.Reason.UNKNOWN_MANAGER) throw failure;
        try (HwServices services = new HwServices(device);
                Deadline _ = Deadline.after(timeout)) {
            // Each service is an IBase too, which says nothing.
            return services.process.serviceManager().list().stream()
                    .filter(name -> !name.startsWith(IHwBinder.BASE_INTERFACE + "/"))
                    .sorted()
                    .toList();
        } catch (RemoteException | RuntimeException e) {
            failure.addSuppressed(e);
            throw failure;
        }
    }

    Path device() {
        return process.device();
    }

    /** Null if it has not come within {@code patience}, which also covers the wait for a manager. */
    @Nullable
    IHwBinder await(String name, Duration patience) throws RemoteException, InterruptedException {
        try (Deadline _ = Deadline.after(patience.plus(GRACE))) {
            return process.serviceManager().waitForService(interfaceOf(name), instanceOf(name), patience);
        } catch (DeadObjectException noManager) {
            return null;
        }
    }

    @Nullable
    IHwBinder find(String name) throws RemoteException {
        try {
            return process.serviceManager().getService(interfaceOf(name), instanceOf(name));
        } catch (DeadObjectException e) {
            throw new Failure(Exit.NO_MANAGER, Failure.messageOf(e));
        }
    }

    private static String interfaceOf(String name) {
        return name.split("/", 2)[0];
    }

    private static String instanceOf(String name) {
        return name.contains("/") ? name.substring(name.indexOf('/') + 1) : "default";
    }

    public IHwBinder require(String name) throws RemoteException {
        IHwBinder service = find(name);
        if (service != null) return service;
        throw new Failure(
                Exit.NOT_FOUND,
                Text.line("No service '" + name + "' on " + device() + ". 'jbinder list --device " + device()
                        + "' shows the names."));
    }

    /** Throws {@code failure} unless the device has a hwservicemanager. */
    static List<Survey.Entry> survey(BinderException failure, Path device, Duration timeout)
            throws InterruptedException {
        List<String> names = namesDespite(failure, device, Survey.forManager(timeout));
        try (HwServices services = new HwServices(device)) {
            Map<String, Integer> pids = services.pids(Survey.forManager(timeout));
            return new Survey<IHwBinder>(device, timeout, names, pids, MANAGER + "/default") {
                @Override
                @Nullable
                IHwBinder find(String name) throws RemoteException {
                    return services.find(name);
                }

                @Override
                String descriptorOf(IHwBinder service) throws RemoteException {
                    return service.interfaceDescriptor();
                }
            }.askAll();
        }
    }

    private Map<String, Integer> pids(Duration timeout) {
        Map<String, Integer> pids = new HashMap<>();
        try (Deadline _ = Deadline.after(timeout)) {
            for (HwServiceManager.Entry entry : process.serviceManager().debugDump()) {
                if (entry.pid() > 0) pids.put(entry.interfaceName() + "/" + entry.instance(), entry.pid());
            }
        } catch (RemoteException e) {
            // The names are worth showing without them.
        }
        return pids;
    }

    @Override
    public void close() {
        process.close();
    }
}
