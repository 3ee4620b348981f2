package io.jbinder.cli.setup;

import io.jbinder.BinderException;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RemoteException;
import io.jbinder.ServiceManager;
import io.jbinder.adb.AdbDevice;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.command.Phones;
import io.jbinder.cli.command.TargetOptions;
import io.jbinder.cli.services.Services;
import io.jbinder.invoke.Interfaces;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;

/** The doctor's checks of a phone: each step from adb to a callback, a stream and the phone's codes. */
final class AdbChecks {
    private static final List<String> STEPS =
            List.of("adb", "device", "push", "agent", "manager", "release", "call", "callback", "stream", "codes");

    private final List<Finding> findings = new ArrayList<>();
    private final Duration timeout;

    private AdbChecks(Duration timeout) {
        this.timeout = timeout;
    }

    /** Stops at the first failure. */
    static List<Finding> run(TargetOptions options, Duration timeout) throws InterruptedException {
        AdbChecks checks = new AdbChecks(timeout);
        AdbDevice.Builder builder = Phones.builder(options).onStep((_, detail) -> checks.pass(detail));
        try (AdbDevice phone = builder.open()) {
            checks.check(phone);
        } catch (IOException | RemoteException | ExecutionException | RuntimeException e) {
            Failure failure = Failure.of(e);
            checks.findings.add(Finding.failed(checks.step(), failure.exit, Failure.messageOf(failure), List.of()));
        }
        return checks.findings;
    }

    private String step() {
        return STEPS.get(findings.size());
    }

    private void pass(String detail) {
        findings.add(Finding.ok(step(), detail));
    }

    private void check(AdbDevice phone) throws IOException, RemoteException, ExecutionException, InterruptedException {
        ServiceManager manager = phone.serviceManager();
        String name;
        IBinder service;
        try (Deadline _ = Deadline.after(timeout)) {
            List<String> names = manager.listServices();
            Services.requireALookup(phone, names);
            pass("running, with " + names.size() + (names.size() == 1 ? " service" : " services"));
            pass("Android " + phone.format().release());
            // Every Android has this one, and lets the shell dump it.
            name = Stream.concat(Stream.of("power"), names.stream())
                    .filter(each -> manager.checkService(each) != null)
                    .findFirst()
                    .orElseThrow(
                            () -> new BinderException(BinderException.Reason.NO_MANAGER, "There is no service yet."));
            service = Services.require(phone, name);
            pass(name + " is " + service.getInterfaceDescriptor());
        }
        callBack(manager, name, service);
        dump(name, service);
        Path root = Phones.root(phone);
        try (Interfaces interfaces = Interfaces.builder().root(root).open()) {
            pass("in " + root + ", with "
                    + interfaces.methods("android.os.IPowerManager").size() + " of IPowerManager");
        }
    }

    private void callBack(ServiceManager manager, String name, IBinder service)
            throws ExecutionException, InterruptedException {
        CompletableFuture<IBinder> told = new CompletableFuture<>();
        try (Deadline _ = Deadline.after(timeout);
                var _ = manager.registerForNotifications(name, (_, binder) -> told.complete(binder))) {
            if (!await(told).equals(service)) throw new Failure(Exit.SERVICE, "The callback brought another object.");
        }
        pass("the manager called back, with the same object");
    }

    private void dump(String name, IBinder service)
            throws IOException, RemoteException, ExecutionException, InterruptedException {
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        FutureTask<Long> bytes = new FutureTask<>(() -> {
            try (InputStream in = new ParcelFileDescriptor.AutoCloseInputStream(pipe[0])) {
                return in.transferTo(OutputStream.nullOutputStream());
            }
        });
        Thread.ofPlatform().daemon().start(bytes);
        try (Deadline _ = Deadline.after(timeout);
                ParcelFileDescriptor out = pipe[1]) {
            service.dump(out, null);
        }
        pass(name + " dumped " + await(bytes) + " bytes into a pipe");
    }

    private <T> T await(Future<T> result) throws ExecutionException, InterruptedException {
        try {
            return result.get(timeout.toMillis(), TimeUnit.MILLISECONDS);
        } catch (TimeoutException e) {
            throw new Failure(Exit.TIMED_OUT, "Nothing came in time. Allow more with --timeout.");
        }
    }
}
