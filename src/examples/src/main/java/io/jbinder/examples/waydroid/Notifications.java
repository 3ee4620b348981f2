package io.jbinder.examples.waydroid;

import io.jbinder.RemoteCallbackList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Prints notifications, where a desktop's daemon would pass them to D-Bus. */
final class Notifications extends INotifications.Stub {
    /** It forgets the listeners of an Android that has died. */
    private final RemoteCallbackList<INotificationCallback> listeners = new RemoteCallbackList<>();

    private final AtomicInteger ids = new AtomicInteger();
    private final Consumer<String> screen;

    Notifications(Consumer<String> screen) {
        this.screen = screen;
    }

    @Override
    public void registerListener(INotificationCallback listener) {
        listeners.register(listener);
    }

    @Override
    public int notify(
            int replacesId,
            @Nullable String appName,
            @Nullable String packageName,
            @Nullable String summary,
            @Nullable String body,
            @Nullable List<@Nullable Action> actions,
            @Nullable ImageData image,
            @Nullable String category,
            boolean suppressSound,
            int expireTimeout,
            boolean resident,
            boolean isTransient,
            byte urgency) {
        int id = replacesId != 0 ? replacesId : ids.incrementAndGet();
        screen.accept("notification " + id + " from " + appName + ": " + summary);
        return id;
    }

    @Override
    public void closeNotification(int id) {
        screen.accept("notification " + id + " is closed");
    }

    void invokeAction(int id, String action) {
        listeners.broadcast(listener -> listener.onActionInvoked(id, action, ""));
    }
}
