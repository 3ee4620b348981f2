package io.jbinder.android.internal;

import io.jbinder.BadParcelableException;
import io.jbinder.BinderStatusException;
import io.jbinder.DeadObjectException;
import io.jbinder.RemoteException;
import io.jbinder.ServiceSpecificException;
import io.jbinder.TransactionTooLargeException;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** Exceptions between core and the framework, which has classes of the same names. */
public final class Errors {
    private final Reflection reflection;

    Errors(Reflection reflection) {
        this.reflection = reflection;
    }

    /** Throws what Android's JNI code throws in that case, with the original as its cause. */
    public RuntimeException raise(Exception fromCore) {
        Throwable counterpart = switch (fromCore) {
            case BadParcelableException _ -> create("BadParcelableException", fromCore);
            case DeadObjectException _ -> create("DeadObjectException", fromCore);
            case TransactionTooLargeException _ -> create("TransactionTooLargeException", fromCore);
            case BinderStatusException failure -> ofStatus(failure);
            case RemoteException _ -> create("RemoteException", fromCore);
            case ServiceSpecificException specific ->
                (Throwable) reflection.get(
                        "android/os/ServiceSpecificException.new(ILjava/lang/String;)V",
                        specific.errorCode,
                        specific.getMessage());
            default -> null;
        };
        throw Reflection.raise(counterpart == null ? fromCore : counterpart.initCause(fromCore));
    }

    /** The way back, for callers that know only core. */
    Throwable toCore(Throwable fromAndroid) {
        if (fromAndroid.getCause() instanceof RemoteException original) return original;
        String message = fromAndroid.getMessage();
        if (reflection.type("android/os/ServiceSpecificException").isInstance(fromAndroid)) {
            int code = (Integer) reflection.get("android/os/ServiceSpecificException.errorCode:I", fromAndroid);
            return new ServiceSpecificException(code, message);
        }
        if (reflection.type("android/os/BadParcelableException").isInstance(fromAndroid)) {
            return new BadParcelableException(message, fromAndroid);
        }
        if (reflection.type("android/os/RemoteException").isInstance(fromAndroid)) {
            return new RemoteException(message, fromAndroid);
        }
        return fromAndroid;
    }

    private Throwable ofStatus(BinderStatusException failure) {
        @Nullable String message = failure.getMessage();
        return switch (failure.status()) {
            case BinderStatusException.BAD_TYPE, BinderStatusException.BAD_VALUE ->
                new IllegalArgumentException(message);
            case BinderStatusException.PERMISSION_DENIED -> new SecurityException(message);
            case BinderStatusException.INVALID_OPERATION -> new UnsupportedOperationException(message);
            case BinderStatusException.NAME_NOT_FOUND -> new NoSuchElementException(message);
            case BinderStatusException.BAD_INDEX -> new IndexOutOfBoundsException(message);
            case BinderStatusException.DEAD_OBJECT -> create("DeadObjectException", failure);
            case BinderStatusException.UNKNOWN_ERROR -> new RuntimeException(message);
            default -> create("RemoteException", failure);
        };
    }

    private Throwable create(String simpleName, Exception like) {
        return (Throwable) reflection.get("android/os/" + simpleName + ".new(Ljava/lang/String;)V", like.getMessage());
    }
}
