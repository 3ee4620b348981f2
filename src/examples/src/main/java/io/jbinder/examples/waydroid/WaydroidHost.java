package io.jbinder.examples.waydroid;

import io.jbinder.ProcessState;
import io.jbinder.Reconnecting;
import io.jbinder.RemoteException;
import io.jbinder.ServiceManager;
import java.io.IOException;
import java.time.Duration;
import java.util.function.Consumer;

/** The host's side of Waydroid. It may start before Android, and outlives each restart of it. */
public final class WaydroidHost {
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private final Notifications notifications;
    private final Reconnecting<IPlatform> platform;

    /** Serves until the process is closed. {@code screen} gets what a desktop would show. */
    public WaydroidHost(ProcessState process, Consumer<String> screen) {
        notifications = new Notifications(screen);
        process.startThreadPool();
        ServiceManager services = process.serviceManager();
        services.keepService("waydroidclipboard", new Clipboard(screen));
        services.keepService("waydroidnotifications", notifications);
        platform = services.follow("waydroidplatform", IPlatform.Stub::asInterface);
        platform.onConnect(
                android -> screen.accept("Android " + android.getprop("ro.build.version.release", "?") + " is up"));
    }

    /** Waits a while for Android. If that dies meanwhile, this throws, and the app may have started or not. */
    public void launch(String packageName) throws RemoteException {
        platform.get(PATIENCE).launchApp(packageName);
    }

    /** Tells Android that the user has pressed a notification's button. */
    public void invokeAction(int notification, String action) {
        notifications.invokeAction(notification, action);
    }

    /** Serves on the default device until it is stopped. */
    public static void main(String[] args) throws IOException, InterruptedException {
        ProcessState process = ProcessState.self();
        new WaydroidHost(process, line -> System.out.println(line.replaceAll("\\p{Cc}", "?")));
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            System.out.println(process.shutdown(PATIENCE) ? "stopped cleanly" : "stopped with calls cut off");
        }));
        if (System.getenv("NOTIFY_SOCKET") != null) {
            new ProcessBuilder("systemd-notify", "--ready").inheritIO().start().waitFor();
        }
        process.joinThreadPool();
    }
}
