package io.jbinder.android.internal;

import io.jbinder.AndroidRelease;
import io.jbinder.BinderDevice;
import io.jbinder.BinderException;
import io.jbinder.IBinder;
import io.jbinder.android.internal.device.JarClasses;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URL;
import java.net.URLConnection;
import java.util.Objects;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/** One loaded copy of the framework classes: their release, their device, and the state behind their natives. */
public final class Framework {
    private static final String MARKER = "android/os/Binder.class";

    private static final ClassValue<Framework> BY_BINDER_CLASS = new ClassValue<>() {
        @Override
        protected Framework computeValue(Class<?> binder) {
            return new Framework(Objects.requireNonNull(binder.getClassLoader()));
        }
    };

    public final Reflection reflection;
    final Properties properties;
    public final Errors errors;
    public final Binders binders;
    final ParcelNatives parcels;
    final BinderNatives binderNatives;
    final ServiceCaches serviceCaches;

    private final AndroidRelease release;
    private final DeviceLink link;

    private Framework(ClassLoader loader) {
        reflection = new Reflection(loader);
        properties = readProperties(loader);
        int level = apiLevel();
        release = findRelease(level);
        link = new DeviceLink(this, loader instanceof JarClasses jar ? jar : name -> readClass(loader, name), level);
        errors = new Errors(reflection);
        binders = new Binders(this);
        parcels = new ParcelNatives(this);
        binderNatives = new BinderNatives(this);
        serviceCaches = new ServiceCaches(reflection);
    }

    /** The framework that {@code user} sees. */
    public static Framework of(Class<?> user) {
        return of(user.getClassLoader());
    }

    public static Framework of(@Nullable ClassLoader loader) {
        try {
            return BY_BINDER_CLASS.get(Class.forName("android.os.Binder", false, loader));
        } catch (ClassNotFoundException e) {
            throw new IllegalStateException("Android's framework classes are not on the class path", e);
        }
    }

    public ClassLoader loader() {
        return reflection.loader;
    }

    public AndroidRelease release() {
        return release;
    }

    public DeviceLink link() {
        return link;
    }

    public Object toAndroid(IBinder binder) {
        if (!(binder instanceof io.jbinder.Binder)) link.meet(binder);
        return Objects.requireNonNull(binders.toAndroid(binder));
    }

    public IBinder fromAndroid(Object binder) {
        return Objects.requireNonNull(binders.fromAndroid(binder));
    }

    public Throwable toCore(Throwable fromAndroid) {
        return errors.toCore(fromAndroid);
    }

    BinderDevice process() {
        return link.process();
    }

    public int apiLevel() {
        String level = properties.getProperty("ro.build.version.sdk", "");
        int sdk = level.matches("[0-9]{1,4}") ? Integer.parseInt(level) : 0;
        if (sdk < 30) {
            throw new BinderException(
                    BinderException.Reason.UNSUPPORTED,
                    "The framework jar's build.prop gives the API level '" + level
                            + "', but jbinder needs 30 (Android 11) or later");
        }
        return sdk;
    }

    private AndroidRelease findRelease(int sdk) {
        return switch (sdk) {
            case 30 -> AndroidRelease.ANDROID_11;
            case 31, 32 -> AndroidRelease.ANDROID_12;
            case 33 -> AndroidRelease.ANDROID_13;
            case 34 -> AndroidRelease.ANDROID_14;
            case 35 -> {
                if (reflection.has("android/os/ServiceWithMetadata")) yield AndroidRelease.ANDROID_15_QPR2;
                yield reflection.has("android/os/Service") ? AndroidRelease.ANDROID_15_QPR1 : AndroidRelease.ANDROID_15;
            }
            default -> AndroidRelease.ANDROID_16;
        };
    }

    private static byte @Nullable [] readClass(ClassLoader loader, String name) throws IOException {
        try (InputStream in = loader.getResourceAsStream(name.replace('.', '/') + ".class")) {
            return in == null ? null : in.readAllBytes();
        }
    }

    /** From the jar that has the classes, whatever else is on the class path. */
    private static Properties readProperties(ClassLoader loader) {
        URL marker = Objects.requireNonNull(loader.getResource(MARKER));
        Properties properties = new Properties();
        try {
            URLConnection file = URI.create(marker.toString().replace(MARKER, "build.prop"))
                    .toURL()
                    .openConnection();
            file.setUseCaches(false);
            try (InputStream in = file.getInputStream()) {
                properties.load(in);
            }
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot read build.prop beside " + marker + "; use an android-all jar", e);
        }
        return properties;
    }
}
