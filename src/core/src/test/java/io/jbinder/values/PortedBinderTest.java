package io.jbinder.values;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.IInterface;
import io.jbinder.Parcel;
import io.jbinder.RemoteCallbackList;
import io.jbinder.RemoteException;
import io.jbinder.WireFormat;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Binders as hand-written Android code uses them. */
class PortedBinderTest {
    @Test
    void outsideACallOnlyAClearedIdentityCounts() {
        assertThatIllegalStateException().isThrownBy(Binder::getCallingUidOrThrow);
        long outer = Binder.clearCallingIdentity();
        Binder.restoreCallingIdentity(Binder.clearCallingIdentity());
        assertThat(Binder.getCallingUidOrThrow()).isEqualTo(Binder.getCallingUid());
        Binder.restoreCallingIdentity(outer);
        assertThatIllegalStateException().isThrownBy(Binder::getCallingUidOrThrow);
    }

    @Test
    void androidsFormOfDumpIsCalled(@TempDir Path folder) throws IOException, RemoteException {
        class Service extends Binder {
            @Override
            protected void dump(FileDescriptor fd, PrintWriter out, String[] args) {
                new PrintStream(new FileOutputStream(fd)).print("direct ");
                out.print(args[0]);
            }
        }
        IBinder service = new Service() {};
        try (FileOutputStream file = new FileOutputStream(folder.resolve("dump").toFile())) {
            service.dump(file.getFD(), new String[] {"-a"});
        }
        assertThat(folder.resolve("dump")).hasContent("direct -a");
    }

    @Test
    void aStableBinderCanBeDowngradedAfterItWasRefused() {
        Binder binder = new Binder();
        binder.markVintfStability();
        assertThat(stabilityWord("14", binder)).isEqualTo(0b111111);
        binder.forceDowngradeToSystemStability();
        assertThat(stabilityWord("14", binder)).isEqualTo(0b001100);
        assertThat(stabilityWord("12", binder)).isEqualTo(0x0c000001);
        binder.forceDowngradeToVendorStability();
        assertThat(stabilityWord("14", binder)).isEqualTo(0b000011);
    }

    @Test
    void registeredCallbacksHaveIndices() {
        record Callback(IBinder asBinder) implements IInterface {}
        Callback first = new Callback(new Binder());
        Callback second = new Callback(new Binder());
        RemoteCallbackList<Callback> callbacks = new RemoteCallbackList<>();
        callbacks.register(first);
        assertThat(callbacks.getRegisteredCallbackItem(0)).isSameAs(first);
        callbacks.register(second, "cookie");
        assertThat(callbacks.getRegisteredCallbackCookie(1)).isEqualTo("cookie");
        callbacks.unregister(first);
        assertThat(callbacks.getRegisteredCallbackItem(0)).isSameAs(second);
    }

    private static int stabilityWord(String release, Binder binder) {
        try (Parcel parcel = Parcel.obtain(WireFormat.parse(release))) {
            parcel.writeStrongBinder(binder);
            parcel.setDataPosition(parcel.dataSize() - Integer.BYTES);
            return parcel.readInt();
        }
    }
}
