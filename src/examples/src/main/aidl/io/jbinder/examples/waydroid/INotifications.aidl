package io.jbinder.examples.waydroid;

/** The host's notifications, which Android looks for as "waydroidnotifications". */
@Descriptor("lineageos.waydroid.INotifications")
interface INotifications {
    @Descriptor("lineageos.waydroid.INotifications.INotificationCallback")
    oneway interface INotificationCallback {
        void onActionInvoked(int notificationId, String actionId, String activationToken);
    }

    parcelable Action {
        @nullable String id;
        @nullable String label;
    }

    parcelable ImageData {
        int width;
        int height;
        int rowStride;
        boolean hasAlpha;
        byte[] pixels;
    }

    void registerListener(INotificationCallback listener);

    /** Returns the notification's id. The arguments are those of freedesktop.org's Notify and its hints. */
    int notify(int replacesId, @nullable String appName, @nullable String packageName, @nullable String summary,
            @nullable String body, in @nullable List<Action> actions, in @nullable ImageData image,
            @nullable String category, boolean suppressSound, int expireTimeout, boolean resident,
            boolean isTransient, byte urgency);

    void closeNotification(int notificationId);
}
