package io.jbinder.system.android;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.WireFormat;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Resources;
import io.jbinder.system.support.Wait;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.UnaryOperator;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Every generated proxy of Android 14 calls its own stub. */
class SweepTest {
    private static final String PROXY = "$Stub$Proxy.class";

    /** No call of these may fail. */
    private static final List<String> MOST_USED = List.of(
            "android.app.IActivityManager",
            "android.app.INotificationManager",
            "android.content.IClipboard",
            "android.content.pm.IPackageManager",
            "android.hardware.input.IInputManager",
            "android.media.IAudioService",
            "android.os.IPowerManager",
            "android.view.IWindowManager");

    @Test
    @Tag("oracle")
    void inOneProcess() throws Exception {
        assertNearlyAllArrive(sweep(interfaces(), SweepTest::behindAnother));
    }

    @Test
    @Tag("slow")
    void throughTheDriver() throws Exception {
        assertNearlyAllArrive(sweepThroughTheDriver(interfaces()));
    }

    @Test
    @Tag("slow")
    void theMostUsedThroughTheDriver() throws Exception {
        SweepReport report = sweepThroughTheDriver(MOST_USED);
        assertThat(report.failedCalls()).as("%s", report).isEmpty();
    }

    /** Behind another binder, the stub is no longer found to be local. */
    private static IBinder behindAnother(IBinder local) {
        return new Binder() {
            @Override
            protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
                return local.transact(code, data, reply, flags);
            }
        };
    }

    private static SweepReport sweepThroughTheDriver(List<String> interfaces) throws Exception {
        try (Lab lab = new Lab()) {
            lab.androidManager("a14");
            ProcessState server = lab.open();
            ProcessState client = lab.open(ProcessState.builder().format(WireFormat.DEFAULT));
            server.startThreadPool();
            UnaryOperator<IBinder> transport = local -> {
                server.serviceManager().addService("sweep", local);
                return client.serviceManager().checkService("sweep");
            };
            int open = Resources.descriptors().size();
            SweepReport report = sweep(interfaces, transport, server, client);
            Wait.until("Android's finalizers have closed the samples' files", () -> {
                System.gc();
                return Resources.descriptors().size() <= open;
            });
            return report;
        }
    }

    private static SweepReport sweep(List<String> interfaces, UnaryOperator<IBinder> transport, ProcessState... used)
            throws Exception {
        SweepReport report = new SweepReport();
        // On a thread of its own, which becomes Android's main one. Android logs what it thinks of the samples.
        Logger log = Logger.getLogger("android");
        log.setLevel(Level.OFF);
        try (Loaded android = new Loaded("14");
                ExecutorService main = Executors.newSingleThreadExecutor()) {
            main.submit(() -> android.run("Sweep.run", interfaces, transport, report))
                    .get();
            // A thread that has made so many calls detaches before it ends.
            for (ProcessState process : used) {
                main.submit(() -> process.threadState().detach()).get();
            }
        } finally {
            log.setLevel(null);
        }
        System.out.print(report);
        return report;
    }

    private static void assertNearlyAllArrive(SweepReport report) {
        assertThat(report.shareOfCallsThatArrived()).as("%s", report).isGreaterThan(0.98);
        assertThat(report.parcelablesLeftNull()).as("%s", report).isLessThan(100);
        assertThat(report.failedCalls()).noneMatch(call -> MOST_USED.contains(call.replaceFirst("#.*", "")));
    }

    private static List<String> interfaces() throws IOException {
        try (ZipFile jar = new ZipFile(Loaded.jar("14").toFile())) {
            List<String> interfaces = jar.stream()
                    .map(ZipEntry::getName)
                    .filter(name -> name.endsWith(PROXY))
                    .map(name ->
                            name.substring(0, name.length() - PROXY.length()).replace('/', '.'))
                    .sorted()
                    .toList();
            assertThat(interfaces).hasSize(1502);
            return interfaces;
        }
    }
}
