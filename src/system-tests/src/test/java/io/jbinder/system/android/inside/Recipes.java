package io.jbinder.system.android.inside;

import android.app.IActivityManager;
import android.content.ClipData;
import android.content.IClipboard;
import android.content.Intent;
import android.hardware.input.IInputManager;
import android.os.Handler;
import android.os.HandlerThread;
import android.os.IBinder;
import android.os.Message;
import android.os.Messenger;
import android.os.RemoteException;
import android.os.ServiceManager;
import android.view.KeyEvent;
import android.view.MotionEvent;
import io.jbinder.android.AndroidFramework;
import java.util.Arrays;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/** Both ends of the recipes in docs/android.md. */
public final class Recipes {
    private Recipes() {}

    /** Android's own stubs, by the names of their services. They tell {@code log} what reaches them. */
    public static Map<String, io.jbinder.IBinder> services(Consumer<String> log) throws ReflectiveOperationException {
        HandlerThread appThread = new HandlerThread("app");
        appThread.setDaemon(true);
        appThread.start();
        Messenger app = new Messenger(new Handler(appThread.getLooper(), message -> {
            log.accept("message " + message.what);
            appThread.quit();
            return true;
        }));
        return Map.of(
                "input",
                stub(IInputManager.class, (method, arguments) -> {
                    log.accept(method + " " + describe(arguments[0]) + " in mode " + arguments[1]);
                    return true;
                }),
                "clipboard",
                stub(IClipboard.class, (method, arguments) -> {
                    log.accept(method + " " + Arrays.toString(arguments));
                    return ClipData.newPlainText("label", "Copied on Android");
                }),
                "activity",
                stub(IActivityManager.class, (method, arguments) -> {
                    log.accept(method + " "
                            + ((Intent) arguments[0]).getComponent().flattenToShortString());
                    return app.getBinder();
                }));
    }

    /** The test checks that the manual has these very lines. */
    public static void callAnApp() throws RemoteException {
        IActivityManager activities = IActivityManager.Stub.asInterface(ServiceManager.getService("activity"));
        Intent intent = new Intent().setClassName("com.example.notes", "com.example.notes.SyncService");
        IBinder service = activities.peekService(intent, null, "android");
        new Messenger(service).send(Message.obtain(null, 7));
    }

    private static String describe(Object event) {
        if (event instanceof KeyEvent key) {
            return KeyEvent.actionToString(key.getAction()) + " " + KeyEvent.keyCodeToString(key.getKeyCode());
        }
        MotionEvent touch = (MotionEvent) event;
        return "%s %s,%s from 0x%x"
                .formatted(
                        MotionEvent.actionToString(touch.getAction()), touch.getX(), touch.getY(), touch.getSource());
    }

    private static io.jbinder.IBinder stub(Class<?> type, BiFunction<String, Object[], Object> handler)
            throws ReflectiveOperationException {
        return AndroidFramework.of(Recipes.class).fromAndroid(Stubs.implement(type, handler));
    }
}
