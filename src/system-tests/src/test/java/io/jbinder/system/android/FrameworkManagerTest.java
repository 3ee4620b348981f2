package io.jbinder.system.android;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.BinderException;
import io.jbinder.ProcessState;
import io.jbinder.WireFormat;
import io.jbinder.servicemanager.ServiceManagerDaemon;
import io.jbinder.system.support.Lab;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Each jar's {@code android.os.ServiceManager} under our manager: a check of the dialects by code that is not ours. */
class FrameworkManagerTest {
    private static final List<String> RELEASES = List.of("12", "14", "16", "15q1", "15q2");

    @RegisterExtension
    final Lab lab = new Lab();

    /** Takes one device for each release. */
    public static void main(String[] devices) throws InterruptedException {
        for (int i = 0; i < devices.length; i++) {
            ServiceManagerDaemon.builder()
                    .device(Path.of(devices[i]))
                    .format(WireFormat.parse(RELEASES.get(i)))
                    .start();
        }
        System.out.println("managing");
        Thread.currentThread().join();
    }

    @Test
    void eachJarListsFindsAndAddsInItsOwnDialect() throws Exception {
        List<Path> devices = List.of(lab.device(), lab.newDevice(), lab.newDevice(), lab.newDevice(), lab.newDevice());
        lab.java(
                        FrameworkManagerTest.class,
                        devices.stream().map(Path::toString).toArray(String[]::new))
                .awaitLine("managing");
        for (int i = 0; i < devices.size(); i++) {
            String jar = RELEASES.get(i).substring(0, 2);
            try (Loaded android = new Loaded(jar)) {
                ProcessState other = lab.open(devices.get(i == 0 ? 1 : 0));
                assertThatThrownBy(() -> android.framework.attach(other))
                        .isInstanceOf(BinderException.class)
                        .hasMessageContaining("jar is of Android " + jar)
                        .hasMessageContaining("speaks Android " + other.format().release());
                ProcessState process = lab.open(devices.get(i));
                android.framework.attach(process);
                listFindAndAdd(android, process, lab.open(devices.get(i)));
            }
        }
    }

    /** {@code peer} is another binder process on the device that the framework is attached to. */
    static void listFindAndAdd(Loaded android, ProcessState attached, ProcessState peer) throws Exception {
        attached.startThreadPool();
        peer.startThreadPool();
        peer.serviceManager().addService("ours", new Binder("a.IOurs"));
        android.run("Registry.listFindAndAdd");
        assertThat(peer.serviceManager().checkService("theirs").getInterfaceDescriptor())
                .isEqualTo("a.ITheirs");
    }
}
