package io.jbinder.system.android.inside;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import android.app.ActivityManager;
import android.app.IActivityManager;
import android.content.ContextWrapper;
import android.location.ILocationManager;
import android.os.Binder;
import android.os.IBinder;
import android.os.PermissionEnforcer;
import android.os.RemoteException;
import android.os.ServiceManager;
import java.lang.reflect.Field;
import java.util.List;

/** System services as a test fakes them. */
public final class Fakes {
    private static final String NET = "android.permission.INTERNET";
    private static final String CAMERA = "android.permission.CAMERA";

    private Fakes() {}

    /** Its providers are the permissions that the caller holds, by the stub's own enforcer. */
    public static Binder location() throws ReflectiveOperationException {
        PermissionEnforcer[] enforcer = new PermissionEnforcer[1];
        Binder stub = Stubs.implement(
                ILocationManager.class,
                (_, _) -> List.of(NET, CAMERA).stream()
                        .filter(permission -> holds(enforcer[0], permission))
                        .toList());
        Field field = ILocationManager.Stub.class.getDeclaredField("mEnforcer");
        field.setAccessible(true);
        enforcer[0] = (PermissionEnforcer) field.get(stub);
        return stub;
    }

    private static boolean holds(PermissionEnforcer enforcer, String permission) {
        try {
            enforcer.enforcePermission(permission, Binder.getCallingPid(), Binder.getCallingUid());
            return true;
        } catch (SecurityException refused) {
            return false;
        }
    }

    public static List<String> held(IBinder location) throws RemoteException {
        return ILocationManager.Stub.asInterface(location).getAllProviders();
    }

    public static Binder cameraForAll() throws ReflectiveOperationException {
        return Stubs.implement(android.os.IPermissionController.class, (_, arguments) -> CAMERA.equals(arguments[0]));
    }

    public static void enforceByAContext() {
        PermissionEnforcer enforcer = new PermissionEnforcer(new ContextWrapper(null) {
            @Override
            public int checkPermission(String permission, int pid, int uid) {
                return uid == 7 ? 0 : -1;
            }
        });
        assertThat(holds(enforcer, NET)).isFalse();
        enforcer.enforcePermission(NET, 1, 7);
        assertThatThrownBy(() -> enforcer.enforcePermission(NET, 1, 8)).isInstanceOf(SecurityException.class);
    }

    public static Binder activities(int currentUser) throws ReflectiveOperationException {
        return Stubs.implement(IActivityManager.class, (_, _) -> currentUser);
    }

    public static int currentUser() throws RemoteException {
        assertThat(ServiceManager.listServices()).contains("activity");
        return ActivityManager.getService().getCurrentUserId();
    }
}
