package io.jbinder.android.internal.device;

import io.jbinder.AndroidRelease;
import io.jbinder.BinderException;
import io.jbinder.WireFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a framework jar may be used on a device. The service managers of some releases answer alike although
 * their services' codes differ, so it weighs what else is known. Releases are compared by API level.
 *
 * @param jarLevel the jar's API level
 * @param jarRelease the service manager that the jar is written for
 * @param root the device's file system, if it is at hand
 * @param stated the release in the user's own words, which tell 12 from 12L and 16 from 17
 */
public record ReleaseCheck(
        int jarLevel,
        AndroidRelease jarRelease,
        @Nullable AndroidRoot root,
        @Nullable String stated) {
    private static final int ANDROID_12 = 31;
    private static final int ANDROID_12L = 32;
    private static final int ANDROID_14 = 34;
    private static final int ANDROID_15 = 35;
    private static final int ANDROID_16 = 36;

    /**
     * Services that one of 14 and 15 starts and the other does not. Names that 14's quarterly releases may also have,
     * such as security_state, are left out on purpose.
     */
    private static final Map<String, Integer> ONLY_IN = Map.of(
            "tare", ANDROID_14,
            "on_device_intelligence", ANDROID_15,
            "sensitive_content_protection_service", ANDROID_15,
            "ecm_enhanced_confirmation", ANDROID_15,
            "profiling_service", ANDROID_15);

    private static final String USE_ITS_JAR =
            "Transaction codes and parcelables differ between releases: use the jar of the device's release.";
    private static final String NAME_THE_ROOT =
            "name the device's file system with --android-root or JBINDER_ANDROID_ROOT";

    /**
     * Throws {@link BinderException} if the jar must not be used.
     *
     * @param spoken what the device's manager speaks, or what was set for it
     * @param services lists the device's services
     * @return a warning, if the codes rest on a guess
     */
    public @Nullable String check(String device, AndroidRelease spoken, Supplier<List<String>> services) {
        // The jar of the first 15 is made to work with the later managers; no other jar is.
        if (!allows(spoken, jarLevel) || (isQuarterly(jarRelease) && spoken != jarRelease)) {
            throw refusal(device + " speaks Android " + spoken, USE_ITS_JAR);
        }
        if (root != null && root.apiLevel() != AndroidRoot.UNKNOWN_LEVEL) {
            if (!allows(spoken, root.apiLevel())) {
                throw new BinderException(
                        BinderException.Reason.UNSUPPORTED,
                        root + " holds Android " + name(root.apiLevel()) + ", but " + device + " speaks Android "
                                + spoken + ", so it is not the file system of that device.");
            }
            checkRoot();
            return null;
        }
        String doubt = doubt(device, spoken, services);
        if (doubt == null || root != null) return null;
        return "The transaction codes are those of the Android " + name(jarLevel) + " jar, which is a guess: " + device
                + " " + doubt + ". A call may reach the wrong method. To be sure, " + NAME_THE_ROOT + ".";
    }

    /** The part of the check that needs no device. With its codes, a root of 12 or 17 does for a jar of 12L or 16. */
    public void checkRoot() {
        if (root == null || root.apiLevel() == AndroidRoot.UNKNOWN_LEVEL) return;
        if (generation(root.apiLevel()) != generation(jarLevel)) {
            throw refusal(root + " holds Android " + name(root.apiLevel()), USE_ITS_JAR);
        }
    }

    private @Nullable String doubt(String device, AndroidRelease spoken, Supplier<List<String>> services) {
        int level = statedLevel(spoken);
        // "12" also names the row that 12 and 12L share.
        boolean meansBoth = level == ANDROID_12 && jarLevel == ANDROID_12L;
        boolean hasCodes = root != null && generation(level) == generation(jarLevel);
        if (level != 0 && level != jarLevel && !meansBoth && !hasCodes) {
            throw refusal(
                    device + " is set to Android " + name(level),
                    "Use the jar of that release, or " + NAME_THE_ROOT + ".");
        }
        boolean settled = level == jarLevel;
        return switch (spoken) {
            case ANDROID_12 -> settled ? null : "may be Android 12 or 12L (--android says which)";
            case ANDROID_14, ANDROID_15 -> {
                if (servicesAgree(device, services.get()) || settled || spoken == AndroidRelease.ANDROID_15) yield null;
                if (jarLevel == ANDROID_14) yield "may be Android 14 or the first release of 15 (--android says which)";
                throw refusal(
                        device + " may be Android 14, whose codes differ",
                        "If it is 15, say so with --android 15 or JBINDER_ANDROID=15, or " + NAME_THE_ROOT + ".");
            }
            case ANDROID_15_QPR1, ANDROID_15_QPR2 ->
                spoken == jarRelease ? null : "is Android " + spoken + ", a later build that may have moved some";
            case ANDROID_16 -> settled ? null : "may be Android 16 or a later one (--android says which)";
            default -> null;
        };
    }

    /** Whether a service speaks for the jar. One that speaks against it is a refusal. */
    private boolean servicesAgree(String device, List<String> services) {
        boolean agree = false;
        for (String service : services) {
            Integer level = ONLY_IN.get(service);
            if (level == null) continue;
            if (level != jarLevel) {
                throw refusal(device + " has the service '" + service + "' of Android " + name(level), USE_ITS_JAR);
            }
            agree = true;
        }
        return agree;
    }

    /** Zero unless the user named the release that is spoken: a format set in code wins over the environment. */
    private int statedLevel(AndroidRelease spoken) {
        if (stated == null) return 0;
        int level = switch (stated.strip().toLowerCase(Locale.ROOT).replaceFirst(":.*", "")) {
            case "12" -> ANDROID_12;
            case "12l", "12.1" -> ANDROID_12L;
            case "14" -> ANDROID_14;
            case "16" -> ANDROID_16;
            case "17" -> ANDROID_16 + 1;
            default -> 0;
        };
        return level != 0 && WireFormat.parse(stated).release() == spoken ? level : 0;
    }

    private BinderException refusal(String fact, String remedy) {
        String jar = isQuarterly(jarRelease) ? jarRelease.toString() : name(jarLevel);
        return new BinderException(
                BinderException.Reason.UNSUPPORTED,
                "The framework jar is of Android " + jar + ", but " + fact + ". " + remedy);
    }

    public static boolean isQuarterly(AndroidRelease release) {
        return release == AndroidRelease.ANDROID_15_QPR1 || release == AndroidRelease.ANDROID_15_QPR2;
    }

    private static boolean allows(AndroidRelease spoken, int level) {
        return switch (spoken) {
            case ANDROID_8, ANDROID_9, ANDROID_10 -> false;
            case ANDROID_11 -> level == 30;
            case ANDROID_12 -> generation(level) == ANDROID_12;
            case ANDROID_13 -> level == 33;
            case ANDROID_14 -> level == ANDROID_14 || level == ANDROID_15;
            case ANDROID_15, ANDROID_15_QPR1, ANDROID_15_QPR2 -> level == ANDROID_15;
            case ANDROID_16 -> level >= ANDROID_16;
        };
    }

    private static int generation(int level) {
        return level == ANDROID_12L ? ANDROID_12 : Math.min(level, ANDROID_16);
    }

    private static String name(int level) {
        if (level < 28) return "8 or older";
        return level == ANDROID_12L ? "12L" : Integer.toString(level - (level < ANDROID_12L ? 19 : 20));
    }
}
