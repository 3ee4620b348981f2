package io.jbinder.adb.agent;

import android.os.DeadObjectException;
import android.os.IBinder;
import android.os.ParcelFormatException;
import android.os.TransactionTooLargeException;
import io.jbinder.BinderStatusException;
import io.jbinder.adb.protocol.Frame;
import java.util.NoSuchElementException;

/** Finds the status again that Android's JNI has turned into an exception. BAD_TYPE looks like BAD_VALUE. */
final class Statuses {
    private static final String UNKNOWN_CODE = "Unknown binder error code. 0x";

    private Statuses() {}

    static int of(Throwable thrown, IBinder target) {
        if (thrown instanceof TransactionTooLargeException) return Frame.TOO_LARGE;
        // Android blames a small transaction that the driver refuses on a death.
        if (thrown instanceof DeadObjectException) {
            return target.isBinderAlive()
                    ? BinderStatusException.FAILED_TRANSACTION
                    : BinderStatusException.DEAD_OBJECT;
        }
        if (thrown instanceof OutOfMemoryError) return BinderStatusException.NO_MEMORY;
        if (thrown instanceof UnsupportedOperationException) return BinderStatusException.INVALID_OPERATION;
        if (thrown instanceof IllegalArgumentException) return BinderStatusException.BAD_VALUE;
        if (thrown instanceof IndexOutOfBoundsException) return BinderStatusException.BAD_INDEX;
        if (thrown instanceof NoSuchElementException) return BinderStatusException.NAME_NOT_FOUND;
        if (thrown instanceof SecurityException) return BinderStatusException.PERMISSION_DENIED;
        if (thrown instanceof ParcelFormatException) return BinderStatusException.NOT_ENOUGH_DATA;
        if (thrown instanceof NullPointerException) return BinderStatusException.UNEXPECTED_NULL;
        String message = String.valueOf(thrown.getMessage());
        if (message.equals("Not initialized")) return BinderStatusException.NO_INIT;
        if (message.equals("Item already exists")) return BinderStatusException.ALREADY_EXISTS;
        if (message.startsWith("Not allowed to write file descriptors")) return BinderStatusException.FDS_NOT_ALLOWED;
        if (message.startsWith(UNKNOWN_CODE)) return (int) Long.parseLong(message.substring(UNKNOWN_CODE.length()), 16);
        return BinderStatusException.UNKNOWN_ERROR;
    }
}
