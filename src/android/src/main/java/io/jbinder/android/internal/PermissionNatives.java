package io.jbinder.android.internal;

import io.jbinder.Binder;
import io.jbinder.PermissionController;
import org.jspecify.annotations.Nullable;

/** Gives the jar's stubs a {@code PermissionEnforcer} without a context, which asks the device's permission service. */
final class PermissionNatives {
    private static final int GRANTED = 0;
    private static final int DENIED = -1;
    private static final int HARD_DENIED = 2;

    private final Reflection reflection;

    PermissionNatives(Reflection reflection) {
        this.reflection = reflection;
    }

    Object fromContext() {
        return reflection.get("android/os/PermissionEnforcer.new()V");
    }

    int checkPermission(@Nullable Object context, String permission, int pid, int uid) {
        if (context == null) return isCallerWith(permission, uid) ? GRANTED : DENIED;
        return (Integer) reflection.get(
                "android/content/Context.checkPermission(Ljava/lang/String;II)I", context, permission, pid, uid);
    }

    int checkPermissionForDataDelivery(
            @Nullable Object context, String permission, int pid, Object source, @Nullable String message) {
        if (context == null) {
            int uid = (Integer) reflection.get("android/content/AttributionSource.getUid()I", source);
            return isCallerWith(permission, uid) ? GRANTED : HARD_DENIED;
        }
        return (Integer) reflection.get(
                "android/content/PermissionChecker::checkPermissionForDataDelivery(Landroid/content/Context;"
                        + "Ljava/lang/String;ILandroid/content/AttributionSource;Ljava/lang/String;)I",
                context,
                permission,
                pid,
                source,
                message);
    }

    private static boolean isCallerWith(String permission, int uid) {
        return uid == Binder.getCallingUid() && PermissionController.checkCallingPermission(permission);
    }
}
