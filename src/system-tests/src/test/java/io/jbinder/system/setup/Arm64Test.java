package io.jbinder.system.setup;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.WireFormat;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Linux;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What depends on the size of a page. The suite runs the core tests and the layout check beside it. */
@Tag("arm64")
class Arm64Test {
    private static final int PAGE = Integer.getInteger("jbinder.test.page", 0);

    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void theGuestIsTheOneThatWasAskedFor() {
        assertThat(System.getProperty("os.arch")).isEqualTo("aarch64");
        assertThat(Linux.call("getpagesize")).isEqualTo(PAGE);
    }

    @Test
    void payloadsAcrossPageBoundariesArriveWhole() throws RemoteException {
        lab.ourManager(WireFormat.DEFAULT);
        ProcessState server = lab.open();
        server.serviceManager().addService("echo", new Binder() {
            @Override
            protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
                reply.writeByteArray(data.createByteArray());
                return true;
            }
        });
        server.startThreadPool();
        IBinder echo = lab.open().serviceManager().checkService("echo");

        for (int size : new int[] {1, PAGE - 5, PAGE - 4, PAGE, 3 * PAGE + 1, 900_000}) {
            byte[] sent = new byte[size];
            new Random(size).nextBytes(sent);
            try (Parcel data = Parcel.obtain(echo);
                    Parcel reply = Parcel.obtain()) {
                data.writeByteArray(sent);
                echo.transact(IBinder.FIRST_CALL_TRANSACTION, data, reply, 0);
                assertThat(reply.createByteArray()).as("%d bytes", size).isEqualTo(sent);
            }
        }
    }
}
