package io.jbinder.system.android.inside;

import static org.assertj.core.api.Assertions.assertThat;

import android.content.AttributionSource;
import android.content.ContentProviderNative;
import android.database.Cursor;
import android.database.MatrixCursor;
import android.graphics.Bitmap;
import android.net.Uri;
import android.os.Binder;
import android.os.Bundle;
import android.os.IBinder;
import android.os.Process;
import android.os.RemoteException;
import io.jbinder.system.support.Resources;
import io.jbinder.system.support.Wait;

/** A content provider, and a client on the jar's hand-written proxy. */
public final class Provider {
    private Provider() {}

    public static Binder serve() throws ReflectiveOperationException {
        return Stubs.extend(ContentProviderNative.class, (method, arguments) -> {
            if (method.equals("getProviderName")) return "notes";
            if (method.equals("query")) return rows(Integer.parseInt(((Uri) arguments[1]).getLastPathSegment()));
            Bundle extras = (Bundle) arguments[4];
            extras.putString("method", (String) arguments[2]);
            extras.putBinder("provider's", new Binder());
            return extras;
        });
    }

    private static Cursor rows(int count) {
        MatrixCursor cursor = new MatrixCursor(new String[] {"_id", "title", "photo"});
        for (int i = 0; i < count; i++)
            cursor.addRow(new Object[] {i, "note " + i, i % 2 == 0 ? new byte[2000] : null});
        return cursor;
    }

    /** The rows fit a parcel, then one window in shared memory, and then need two. */
    public static void query(IBinder provider) throws RemoteException {
        for (int count : new int[] {0, 3, 100, 2500}) {
            Uri uri = Uri.parse("content://notes/" + count);
            try (Cursor cursor = ContentProviderNative.asInterface(provider).query(source(), uri, null, null, null)) {
                int row = 0;
                for (; cursor.moveToNext(); row++) {
                    if (cursor.getInt(0) != row || cursor.isNull(2) == (row % 2 == 0)) throw new AssertionError(row);
                }
                assertThat(row).isEqualTo(count);
                if (cursor.moveToFirst()) assertThat(cursor.getString(1)).isEqualTo("note 0");
            }
        }
    }

    /** The first is too large only for a socket. */
    public static void sendBitmaps(IBinder provider) throws RemoteException {
        for (int height : new int[] {450, 900}) {
            Bitmap bitmap = Bitmap.createBitmap(384, height, Bitmap.Config.ARGB_8888);
            bitmap.setPixel(383, height - 1, 0xff102030);
            Bundle extras = new Bundle();
            extras.putParcelable("photo", bitmap);
            Bitmap back = call(provider, "show", extras).getParcelable("photo", Bitmap.class);
            assertThat(back.getPixel(383, height - 1)).isEqualTo(0xff102030);
        }
        // As on Android, a bundle whose values were not all read keeps its parcel until it is finalized.
        Wait.until("the bitmaps' memory is closed", () -> {
            System.gc();
            return !Resources.descriptors().toString().contains("memfd:bitmap");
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
