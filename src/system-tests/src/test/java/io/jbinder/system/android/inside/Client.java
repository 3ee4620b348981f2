package io.jbinder.system.android.inside;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import android.content.Intent;
import android.os.Binder;
import android.os.Bundle;
import android.os.DeadObjectException;
import android.os.IBinder;
import android.os.IPowerManager;
import android.os.Parcel;
import android.os.ParcelFileDescriptor;
import android.os.PowerSaveState;
import android.os.RemoteException;
import android.os.ServiceManager;
import android.os.ServiceSpecificException;
import android.os.TransactionTooLargeException;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.NoSuchElementException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;

/** Calls {@link Phone} through Android's API. */
public final class Client {
    private Client() {}

    public static void callPower() throws RemoteException {
        IPowerManager power = IPowerManager.Stub.asInterface(ServiceManager.getService("power"));
        assertThat(power.asBinder()).isSameAs(ServiceManager.waitForService("power"));
        assertThat(power.isInteractive()).isTrue();
        PowerSaveState state = power.getPowerSaveState(3);
        assertThat(state.batterySaverEnabled).isTrue();
        assertThat(state.locationMode).isEqualTo(3);
        assertThat(power.getLastSleepReason()).isEqualTo(ProcessHandle.current().pid());
        assertThatThrownBy(() -> power.reboot(false, "tests", false))
                .isInstanceOf(SecurityException.class)
                .hasMessage("No reboot for tests");
        assertThatThrownBy(() -> power.crash("why"))
                .isInstanceOfSatisfying(
                        ServiceSpecificException.class,
                        e -> assertThat(e.errorCode).isEqualTo(42));
        assertThatThrownBy(() -> power.crash("x".repeat(600_000))).isInstanceOf(TransactionTooLargeException.class);
    }

    public static void sendIntent() throws RemoteException, IOException {
        AtomicReference<int[]> calledBack = new AtomicReference<>();
        Binder callback = new Binder() {
            @Override
            protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
                calledBack.set(data.createIntArray());
                return true;
            }
        };
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        Bundle inner = new Bundle();
        inner.putIntArray("numbers", new int[] {1, 2});
        inner.putBinder("callback", callback);
        inner.putParcelable("pipe", pipe[1]);
        Bundle outer = new Bundle();
        outer.putBundle("inner", inner);
        Intent sent = Values.intent().putExtra("outer", outer);

        Parcel data = Parcel.obtain();
        Parcel reply = Parcel.obtain();
        data.writeTypedObject(sent, 0);
        ServiceManager.getService("intents").transact(IBinder.FIRST_CALL_TRANSACTION, data, reply, 0);
        reply.readException();
        Intent returned = reply.readTypedObject(Intent.CREATOR);
        data.recycle();
        reply.recycle();
        pipe[1].close();

        assertThat(readAll(pipe[0])).isEqualTo(sent.toUri(0));
        assertThat(calledBack.get()).containsExactly(1, 2);
        assertThat(returned.filterEquals(sent)).isTrue();
        assertThat(returned.toUri(0)).isEqualTo(sent.toUri(0));
        Bundle returnedInner = returned.getBundleExtra("outer").getBundle("inner");
        assertThat(returnedInner.getBinder("callback")).isSameAs(callback);
        assertThat(returnedInner.getIntArray("numbers")).containsExactly(1, 2);
    }

    public static void seeDeath(Runnable kill) throws Exception {
        IBinder power = ServiceManager.getService("power");
        CompletableFuture<String> first = new CompletableFuture<>();
        IBinder.DeathRecipient unlinked = () -> first.complete("unlinked");
        IBinder.DeathRecipient linked = () -> first.complete("linked");
        power.linkToDeath(unlinked, 0);
        power.linkToDeath(linked, 0);
        assertThat(power.unlinkToDeath(unlinked, 0)).isTrue();
        assertThatThrownBy(() -> power.unlinkToDeath(unlinked, 0)).isInstanceOf(NoSuchElementException.class);

        kill.run();
        assertThat(first.get(90, TimeUnit.SECONDS)).isEqualTo("linked");
        assertThat(power.isBinderAlive()).isFalse();
        assertThat(power.unlinkToDeath(linked, 0)).isFalse();
        assertThatThrownBy(IPowerManager.Stub.asInterface(power)::isInteractive)
                .isInstanceOf(DeadObjectException.class);
        assertThatThrownBy(() -> power.linkToDeath(linked, 0)).isInstanceOf(DeadObjectException.class);
    }

    private static String readAll(ParcelFileDescriptor pipe) throws IOException {
        // JDK 22's FileInputStream.readAllBytes seeks, which a pipe refuses.
        try (InputStream in = new BufferedInputStream(new ParcelFileDescriptor.AutoCloseInputStream(pipe))) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }
}
