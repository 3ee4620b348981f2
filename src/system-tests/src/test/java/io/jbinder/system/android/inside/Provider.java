package io.jbinder.system.android.inside;

import static org.assertj.core.api.Assertions.assertThat;

import android.content.AttributionSource;
import android.content.ContentProviderNative;
import android.content.IContentProvider;
import android.os.Binder;
import android.os.Bundle;
import android.os.IBinder;
import android.os.Process;
import android.os.RemoteException;

/** A content provider, and a client on the jar's hand-written proxy. */
public final class Provider {
    private Provider() {}

    public static Binder serve() throws ReflectiveOperationException {
        return Stubs.implement(IContentProvider.class, ContentProviderNative.class, (method, arguments) -> {
            Bundle extras = (Bundle) arguments[4];
            extras.putString("method", (String) arguments[2]);
            extras.putBinder("provider's", new Binder());
            return extras;
        });
    }

    /** Sends a new bundle with binders in it, and returns the answer unread. */
    public static Bundle call(IBinder provider) throws RemoteException {
        Bundle inner = new Bundle();
        inner.putBinder("token", new Binder());
        Bundle extras = new Bundle();
        extras.putBundle("inner", inner);
        extras.putBinder("itself", provider);
        extras.putString("last", "text");
        Bundle answer = call(provider, "first", extras);
        assertThat(answer.getBundle("inner").getBinder("token")).isSameAs(inner.getBinder("token"));
        assertThat(answer.getBinder("itself")).isSameAs(provider);
        assertThat(answer.getString("last")).isEqualTo("text");
        return call(provider, "second", extras);
    }

    public static void sendBack(IBinder provider, Bundle unread) throws RemoteException {
        Bundle answer = call(provider, "third", unread);
        assertThat(answer.getString("method")).isEqualTo("third");
        assertThat(answer.getBinder("itself")).isSameAs(provider);
    }

    private static Bundle call(IBinder provider, String method, Bundle extras) throws RemoteException {
        return ContentProviderNative.asInterface(provider).call(source(), "notes", method, null, extras);
    }

    private static AttributionSource source() {
        return new AttributionSource(Process.myUid(), "app", null);
    }
}
