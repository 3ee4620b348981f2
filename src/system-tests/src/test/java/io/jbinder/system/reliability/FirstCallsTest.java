package io.jbinder.system.reliability;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a new JVM does for its first calls. Linking is slow, and needs memory and stack in the middle of a call. */
class FirstCallsTest extends Fixture {
    @Test
    void theyLinkNoDowncall(@TempDir Path folder) throws IOException {
        serve((code, data, reply) -> {});
        Path loaded = folder.resolve("classes");

        lab.on(lab.device())
                .java(List.of("-Xlog:class+load:file=" + loaded), Pinger.class.getName())
                .succeed();

        assertThat(Files.readAllLines(loaded))
                .filteredOn(line -> line.contains(".DowncallStub/") || line.contains(Opened.class.getName()))
                .map(line -> line.contains(".DowncallStub/") ? "link" : "opened")
                .containsExactly("link", "link", "opened");
    }

    /** Marks in the log of loaded classes where the device is open. */
    static final class Opened {}

    static final class Pinger {
        public static void main(String[] args) {
            try (ProcessState process = options().open()) {
                var _ = new Opened();
                process.startThreadPool();
                IBinder service = process.serviceManager().checkService("service");
                for (int i = 0; i < 300; i++) {
                    if (!service.pingBinder()) throw new IllegalStateException("The service is gone");
                }
            }
        }
    }
}
