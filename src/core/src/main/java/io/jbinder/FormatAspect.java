package io.jbinder;

import io.jbinder.transport.ObjectLayout;
import io.jbinder.transport.Payload;
import io.jbinder.wire.ParcelLayout;
import org.jspecify.annotations.Nullable;

/** The parts of a parcel that depend on its format. A parcel may go wherever those that it used are the same. */
enum FormatAspect {
    TOKEN("interface token"),
    BINDER("binder object"),
    DESCRIPTOR("file descriptor"),
    STRING8("8-bit string"),
    EXCEPTION("exception"),
    VALUE("tagged value or bundle");

    /** Those that differ between the driver and sockets. */
    private static final int OF_TRANSPORT = TOKEN.bit | BINDER.bit | DESCRIPTOR.bit;

    private final String description;
    final int bit;

    @SuppressWarnings("EnumOrdinal") // The bits never leave this process.
    FormatAspect(String description) {
        this.description = description;
        this.bit = 1 << ordinal();
    }

    private boolean isSame(WireFormat one, WireFormat other) {
        ParcelLayout a = one.layout();
        ParcelLayout b = other.layout();
        return switch (this) {
            case TOKEN ->
                a.tokenWords() == b.tokenWords() && (a.tokenWords() < 3 || one.partition() == other.partition());
            case BINDER -> a.stability() == b.stability() && one.partition().stability == other.partition().stability;
            case DESCRIPTOR -> true;
            case STRING8 -> a.terminatesEmptyString8() == b.terminatesEmptyString8();
            case VALUE -> a.sizedValues() == b.sizedValues() && a.bundleIntentWord() == b.bundleIntentWord();
            case EXCEPTION -> a.hasStackTraceHeader() == b.hasStackTraceHeader();
        };
    }

    static boolean dependsOnTransport(Payload content) {
        return (content.aspects & OF_TRANSPORT) != 0;
    }

    /** Throws unless {@code content} reads the same on the kind of transport that has that layout. */
    static void requireSame(Payload content, ObjectLayout needed) {
        if (content.layout.isForSockets() != needed.isForSockets() && dependsOnTransport(content)) {
            throw new IllegalArgumentException("This parcel was written for " + carrier(content.layout)
                    + ", so it cannot go through " + carrier(needed) + ". Get the parcel from Parcel.obtain(target).");
        }
    }

    static String carrier(ObjectLayout layout) {
        return layout.isForSockets() ? "a socket" : "the kernel driver";
    }

    /** Whether the aspects that {@code content} has used read the same in the other format. */
    static boolean isSame(Payload content, WireFormat needed) {
        return firstDiffering(content.aspects, content.format, needed) == null;
    }

    /** Throws unless {@link #isSame(Payload, WireFormat)}. */
    static void requireSame(Payload content, WireFormat needed) {
        requireSame(content.aspects, content.format, needed);
    }

    /** Leaves out what {@link ParcelConverter} rewrites. */
    static void requireSameValues(Payload content, WireFormat needed) {
        requireSame(content.aspects & ~OF_TRANSPORT, content.format, needed);
    }

    private static void requireSame(int aspects, WireFormat written, WireFormat needed) {
        FormatAspect aspect = firstDiffering(aspects, written, needed);
        if (aspect == null) return;
        throw new IllegalArgumentException("This parcel's " + aspect.description + " was written for Android " + written
                + ", but Android " + needed + " is to read it. Get the parcel from Parcel.obtain(target).");
    }

    private static @Nullable FormatAspect firstDiffering(int aspects, WireFormat written, WireFormat needed) {
        if (written.equals(needed)) return null;
        for (FormatAspect aspect : values()) {
            if ((aspects & aspect.bit) != 0 && !aspect.isSame(written, needed)) return aspect;
        }
        return null;
    }
}
