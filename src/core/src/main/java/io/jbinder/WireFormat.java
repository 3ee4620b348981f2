package io.jbinder;

import io.jbinder.wire.ParcelLayout;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The form of parcels on one device.
 *
 * @param release the Android release that peers speak
 * @param partition the build of libbinder that peers use
 */
public record WireFormat(AndroidRelease release, Partition partition) {
    /** Android 14, system side. */
    public static final WireFormat DEFAULT = of(AndroidRelease.ANDROID_14);

    public WireFormat {
        Objects.requireNonNull(release, "release");
        Objects.requireNonNull(partition, "partition");
    }

    /** The system side of a release. */
    public static WireFormat of(AndroidRelease release) {
        return new WireFormat(release, Partition.SYSTEM);
    }

    /**
     * Reads a release with an optional partition, such as {@code 14}, {@code 12L}, {@code 15q1} or {@code 14:vendor}.
     *
     * @throws IllegalArgumentException if it names none
     */
    public static WireFormat parse(String text) {
        String name = text.strip().toLowerCase(Locale.ROOT);
        int colon = name.indexOf(':');
        AndroidRelease release = findRelease(colon < 0 ? name : name.substring(0, colon));
        Partition partition = colon < 0 ? Partition.SYSTEM : findPartition(name.substring(colon + 1));
        if (release == null || partition == null) {
            throw new IllegalArgumentException("'" + text + "' is no Android release. Use 8, 9, 10, 11, 12, 12L, 13,"
                    + " 14, 15, 15q1, 15q2 or 16, followed if needed by :system, :vendor, :recovery or :host.");
        }
        return new WireFormat(release, partition);
    }

    private static @Nullable AndroidRelease findRelease(String name) {
        String row = switch (name) {
            case "5", "5.1", "6", "7", "7.1", "8.1" -> "8";
            case "12l", "12.1" -> "12";
            case "17" -> "16";
            default -> name;
        };
        for (AndroidRelease release : AndroidRelease.values()) {
            if (release.toString().equals(row)) return release;
        }
        return null;
    }

    private static @Nullable Partition findPartition(String name) {
        for (Partition partition : Partition.values()) {
            if (partition.name().equalsIgnoreCase(name)) return partition;
        }
        return null;
    }

    ParcelLayout layout() {
        return release.layout;
    }

    // A record's own equals is linked on first use, which every program would pay for at start-up.
    @Override
    public boolean equals(@Nullable Object other) {
        return other == this
                || (other instanceof WireFormat that && release == that.release && partition == that.partition);
    }

    @Override
    public int hashCode() {
        return 31 * release.hashCode() + partition.hashCode();
    }

    /** The text that {@link #parse} takes. */
    @Override
    public String toString() {
        if (partition == Partition.SYSTEM) return release.toString();
        return release + ":" + partition.name().toLowerCase(Locale.ROOT);
    }
}
