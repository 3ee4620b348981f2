package io.jbinder.android.internal.device;

import io.jbinder.AndroidRelease;
import io.jbinder.BinderException;
import io.jbinder.WireFormat;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a framework jar fits a device, and whether its own transaction codes may be sent there. Detection
 * never settles the second, because builds with the same manager number their services' methods differently. Releases
 * are compared by API level.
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

    private static final String USE_ITS_JAR =
            "Transaction codes and parcelables differ between releases: use the jar of the device's release.";
    private static final String NAME_THE_ROOT =
            "name the device's file system with --android-root or JBINDER_ANDROID_ROOT";

    /**
     * Throws {@link BinderException} if the jar cannot be of the device's release.
     *
     * @param spoken what the device's manager speaks, or what was set for it
     */
    public void check(String device, AndroidRelease spoken) {
        // The jar of the first 15 is made to work with the later managers; no other jar is.
        if (!allows(spoken, jarLevel) || (isQuarterly(jarRelease) && spoken != jarRelease)) {
            throw refusal(device + " speaks Android " + spoken, USE_ITS_JAR);
        }
        if (root != null && root.apiLevel() != AndroidRoot.UNKNOWN_LEVEL && !allows(spoken, root.apiLevel())) {
            throw new BinderException(
                    BinderException.Reason.UNSUPPORTED,
                    root + " holds Android " + name(root.apiLevel()) + ", but " + device + " speaks Android " + spoken
                            + ", so it is not the file system of that device.");
        }
        checkRoot();
    }

    /** The part of the check that needs no device. With its codes, a root of 12 or 17 does for a jar of 12L or 16. */
    public void checkRoot() {
        if (root == null || root.apiLevel() == AndroidRoot.UNKNOWN_LEVEL) return;
        if (generation(root.apiLevel()) != generation(jarLevel)) {
            throw refusal(root + " holds Android " + name(root.apiLevel()), USE_ITS_JAR);
        }
    }

    /**
     * Why the jar's own codes are a guess, with the remedies; null if the user has named the jar's release.
     *
     * @param configured whether {@code spoken} was set for the device, and not detected or left at the default
     */
    public @Nullable String doubt(AndroidRelease spoken, boolean configured) {
        // A format that is set in code wins over the environment.
        String words = stated != null && isNameOf(spoken, stated) ? stated : null;
        if (words == null && !configured) {
            String guess = jarLevel == ANDROID_15 && isQuarterly(spoken) ? spoken.toString() : name(jarLevel);
            return "The transaction codes in the jar of Android " + jarName() + " may not be the device's, and a wrong"
                    + " code runs another method. To use the device's own codes, " + NAME_THE_ROOT + ". Or, if you"
                    + " know that it runs Android " + guess + ", say so with --android " + guess + ", JBINDER_ANDROID="
                    + guess + " or the builder's format().";
        }
        int level = namedLevel(spoken, words);
        if (level == jarLevel) return null;
        return "The framework jar is of Android " + jarName() + ", but the device is set to Android "
                + (level == 0 ? spoken : name(level)) + ". Use the jar of that release, or " + NAME_THE_ROOT + ".";
    }

    private static boolean isNameOf(AndroidRelease spoken, String words) {
        try {
            return WireFormat.parse(words).release() == spoken;
        } catch (IllegalArgumentException blankOrWrong) {
            return false;
        }
    }

    /** Without words, a release that two API levels share stands for either. Zero if it is not the jar's. */
    private int namedLevel(AndroidRelease spoken, @Nullable String words) {
        return switch (words == null
                ? ""
                : words.strip().toLowerCase(Locale.ROOT).replaceFirst(":.*", "")) {
            case "12" -> ANDROID_12;
            case "12l", "12.1" -> ANDROID_12L;
            case "16" -> ANDROID_16;
            case "17" -> ANDROID_16 + 1;
            default -> spoken == AndroidRelease.ANDROID_14 ? ANDROID_14 : allows(spoken, jarLevel) ? jarLevel : 0;
        };
    }

    private BinderException refusal(String fact, String remedy) {
        return new BinderException(
                BinderException.Reason.UNSUPPORTED,
                "The framework jar is of Android " + jarName() + ", but " + fact + ". " + remedy);
    }

    private String jarName() {
        return isQuarterly(jarRelease) ? jarRelease.toString() : name(jarLevel);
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
