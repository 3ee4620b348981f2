package io.jbinder.system.android.inside;

import android.content.ClipData;
import android.content.IClipboard;
import android.content.IOnPrimaryClipChangedListener;
import android.hardware.light.HwLight;
import android.hardware.light.HwLightState;
import android.hardware.light.ILights;
import android.location.ILocationListener;
import android.location.ILocationManager;
import android.location.Location;
import android.location.LocationRequest;
import android.location.provider.ProviderProperties;
import android.os.IBinder;
import android.os.RemoteException;
import io.jbinder.android.AndroidFramework;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** The far end of the recipes in docs/calling.md and docs/mock.md, on Android's own stubs and proxies. */
public final class Desk {
    private final Consumer<String> log;
    private final List<IOnPrimaryClipChangedListener> clipListeners = new CopyOnWriteArrayList<>();
    private volatile ClipData clip;

    private Desk(Consumer<String> log) {
        this.log = log;
    }

    /** By the names of the services. They tell {@code log} what reaches them. */
    public static Map<String, io.jbinder.IBinder> services(Consumer<String> log) throws ReflectiveOperationException {
        AndroidFramework framework = AndroidFramework.of(Desk.class);
        Desk desk = new Desk(log);
        return Map.of(
                "clipboard", framework.fromAndroid(Stubs.implement(IClipboard.class, desk::clipboard)),
                "location", framework.fromAndroid(Stubs.implement(ILocationManager.class, desk::location)));
    }

    public static String useLights(Object binder) throws RemoteException {
        ILights lights = ILights.Stub.asInterface((IBinder) binder);
        HwLight light = lights.getLights()[0];
        HwLightState state = new HwLightState();
        state.color = 0xff00ff00;
        state.flashMode = 1;
        lights.setLightState(light.id, state);
        return light.id + " " + light.type + " " + lights.getInterfaceVersion() + " " + lights.getInterfaceHash();
    }

    private Object clipboard(String method, Object[] arguments) {
        if (method.equals("getPrimaryClip")) return clip;
        if (method.equals("addPrimaryClipChangedListener")) {
            clipListeners.add((IOnPrimaryClipChangedListener) arguments[0]);
            log.accept(method);
            return null;
        }
        clip = (ClipData) arguments[0];
        log.accept(method + " " + clip.getDescription().getMimeType(0) + " "
                + clip.getItemAt(0).getText());
        for (IOnPrimaryClipChangedListener listener : List.copyOf(clipListeners)) {
            try {
                listener.dispatchPrimaryClipChanged();
            } catch (RemoteException gone) {
                clipListeners.remove(listener);
            }
        }
        return null;
    }

    private Object location(String method, Object[] arguments) {
        switch (method) {
            case "addTestProvider" -> log.accept(method + " " + ((ProviderProperties) arguments[1]).getAccuracy());
            case "setTestProviderLocation" -> {
                Location at = (Location) arguments[1];
                log.accept("%s %s %s,%s complete: %s"
                        .formatted(method, at.getProvider(), at.getLatitude(), at.getLongitude(), at.isComplete()));
            }
            case "registerLocationListener" -> {
                log.accept(method + " " + ((LocationRequest) arguments[1]).getIntervalMillis());
                Location at = new Location("gps");
                at.setLatitude(12.5);
                try {
                    ((ILocationListener) arguments[2]).onLocationChanged(List.of(at), null);
                } catch (RemoteException e) {
                    throw new IllegalStateException(e);
                }
            }
            default -> log.accept(method + " " + arguments[1]);
        }
        return null;
    }
}
