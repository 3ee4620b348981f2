package io.jbinder.system.android.inside;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import android.os.Binder;
import android.os.Bundle;
import android.os.IBinder;
import android.os.IPowerManager;
import android.os.IRemoteCallback;
import android.os.ParcelFileDescriptor;
import android.os.PowerSaveState;
import android.os.RemoteException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Root objects and their clients, written against Android's API, for a test that puts a socket between them. */
public final class OverSocket {
    private OverSocket() {}

    public static Binder power() throws ReflectiveOperationException {
        return Stubs.implement(IPowerManager.class, (method, arguments) -> switch (method) {
            case "getPowerSaveState" ->
                new PowerSaveState.Builder()
                        .setLocationMode((Integer) arguments[0])
                        .build();
            case "getLastSleepReason" -> Binder.getCallingPid();
            default -> throw new IllegalStateException("No " + method);
        });
    }

    public static void callPower(IBinder root, boolean knowsCallers) throws RemoteException {
        IPowerManager power = IPowerManager.Stub.asInterface(root);
        assertThat(root).isNotInstanceOf(Binder.class);
        assertThat(power.getPowerSaveState(3).locationMode).isEqualTo(3);
        assertThatThrownBy(power::isInteractive).hasMessage("No isInteractive");
        if (knowsCallers) {
            assertThat(power.getLastSleepReason())
                    .isEqualTo(ProcessHandle.current().pid());
        } else {
            assertThatThrownBy(power::getLastSleepReason).isInstanceOf(SecurityException.class);
        }
    }

    /** Writes to the pipe in a bundle, and sends the bundle inside it, unread, to the callback beside it. */
    public static Binder relay() {
        return new IRemoteCallback.Stub() {
            @Override
            public void sendResult(Bundle bundle) throws RemoteException {
                ParcelFileDescriptor pipe = bundle.getParcelable("pipe", ParcelFileDescriptor.class);
                try (OutputStream out = new ParcelFileDescriptor.AutoCloseOutputStream(pipe)) {
                    out.write("relayed".getBytes(UTF_8));
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
                IRemoteCallback.Stub.asInterface(bundle.getBinder("callback")).sendResult(bundle.getBundle("inner"));
            }
        };
    }

    public static void callRelay(IBinder root) throws Exception {
        CompletableFuture<Bundle> returned = new CompletableFuture<>();
        Binder token = new Binder();
        Bundle inner = new Bundle();
        inner.putBinder("token", token);
        inner.putString("text", "unread");
        Bundle outer = new Bundle();
        outer.putBundle("inner", inner);
        outer.putBinder("callback", new IRemoteCallback.Stub() {
            @Override
            public void sendResult(Bundle bundle) {
                returned.complete(bundle);
            }
        });
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        try (ParcelFileDescriptor out = pipe[1];
                InputStream in = new ParcelFileDescriptor.AutoCloseInputStream(pipe[0])) {
            outer.putParcelable("pipe", out);
            IRemoteCallback.Stub.asInterface(root).sendResult(outer);
            Bundle back = returned.get(90, TimeUnit.SECONDS);
            assertThat(back.getBinder("token")).isSameAs(token);
            assertThat(back.getString("text")).isEqualTo("unread");
            assertThat(new String(in.readNBytes(7), UTF_8)).isEqualTo("relayed");
        }
    }
}
