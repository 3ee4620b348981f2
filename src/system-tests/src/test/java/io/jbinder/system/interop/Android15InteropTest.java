package io.jbinder.system.interop;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.WireFormat;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import java.nio.file.Path;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The libbinder and the manager of platform-tools 35.0.2, which have the shape of Android 15 QPR1. */
@Tag("slow")
@Tag("android15")
class Android15InteropTest {
    private abstract static class Contract extends InteropContract {
        Contract(boolean ourManager) {
            super("a15", ourManager);
        }

        @Override
        WireFormat format() {
            return WireFormat.parse("15q1");
        }

        /** No test here, since this release's dumpsys is not built. */
        @Override
        void androidsDumpsys() {}
    }

    @Nested
    class UnderItsManager extends Contract {
        UnderItsManager() {
            super(false);
        }
    }

    @Nested
    class UnderOurs extends Contract {
        UnderOurs() {
            super(true);
        }
    }

    @Nested
    class BehindAnAccessor {
        /** What the stand-in for libvintf declares. */
        private static final String NAME = "io.jbinder.system.IDistant/default";

        @RegisterExtension
        final Lab lab = new Lab();

        @Test
        void aLookupConnectsAsLibbindersDoes(@TempDir Path folder) throws Exception {
            lab.androidManager("a15");
            try (ProcessState process = lab.open()) {
                assertThat(process.serviceManager().checkService(NAME)).isNull();
                for (String socket : new String[] {"first", "second"}) {
                    Child server =
                            lab.cpp("a15", "accessor", folder.resolve(socket).toString());
                    server.awaitLine("serving");
                    assertThat(lab.peer("a15", "service", "call", NAME, "1", "i32", "-2", "i32", "44")
                                    .succeed())
                            .contains("0000002a");

                    IBinder service = process.serviceManager().waitForService(NAME, Wait.PATIENCE);
                    assertThat(service.getInterfaceDescriptor()).isEqualTo(Interop.DESCRIPTOR);
                    assertThat(Interop.nest(service, new Interop(), 4)).isEqualTo(4);
                    service.releaseProxy();
                    IBinder again = process.serviceManager().checkService(NAME);
                    assertThat(Interop.nest(again, new Binder(), 0)).isZero();

                    server.kill();
                    Wait.until(
                            "the service has gone",
                            () -> process.serviceManager().checkService(NAME) == null);
                    assertThat(again.pingBinder()).isFalse();
                }
            }
        }
    }
}
