package io.jbinder.transport;

import io.jbinder.WireFormat;
import io.jbinder.memory.BufferOwner;
import io.jbinder.memory.ParcelMemory;
import io.jbinder.memory.Region;
import org.jspecify.annotations.Nullable;

/** A request or reply as it crosses the seam: its memory, and the form that the bytes are in. */
public final class Payload extends ParcelMemory {
    /** The {@link #aspects} of content that a peer wrote, which may depend on anything. */
    public static final int ALL_ASPECTS = -1;

    public WireFormat format;
    public ObjectLayout layout;
    /** A bit for each part of the form that the content depends on. The API gives them their meaning. */
    public int aspects;
    /** Whether it was obtained without a target. It then takes a proxy of any transport, and may be converted. */
    public boolean anyTransport;
    /** Whether no release was named either. */
    public boolean anyRelease;
    /** Null unless it may be converted, and that takes more than a new interface token. */
    public @Nullable Relocations relocations;

    public Payload(WireFormat format, ObjectLayout layout) {
        this.format = format;
        this.layout = layout;
    }

    /** An empty payload in the same form. */
    public Payload blank() {
        return new Payload(format, layout);
    }

    @Override
    public void clear() {
        super.clear();
        aspects = 0;
        relocations = null;
    }

    /** Notes a binder or descriptor that was just written from {@code start} on. */
    public void wroteObject(int start, boolean isDescriptor) {
        if (anyTransport) relocations().add(this, start, isDescriptor);
    }

    /** Keeps the content from being converted. */
    public void pin() {
        if (anyTransport) relocations().pin();
    }

    private Relocations relocations() {
        if (relocations == null) relocations = new Relocations();
        return relocations;
    }

    /**
     * Shows a received buffer in place. This payload is empty but for the buffer's objects, which are listed already.
     * The owner is told to free the buffer unless this throws.
     */
    public void receive(
            WireFormat inFormat, ObjectLayout inLayout, BufferOwner from, Region in, long buffer, int bytes) {
        setDataReference(from, in, buffer, bytes);
        format = inFormat;
        layout = inLayout;
        aspects = ALL_ASPECTS;
    }

    /** Like {@link #receive}, for a message whose bytes and objects have been copied into this payload. */
    public void receiveCopy(WireFormat inFormat, ObjectLayout inLayout, Region in) {
        seal(in);
        format = inFormat;
        layout = inLayout;
        aspects = ALL_ASPECTS;
    }

    /** Writes a range of a payload whose form fits this one's, with the objects in it. */
    public void append(Payload source, int offset, int length) {
        copyFrom(source, offset, length);
        aspects |= source.aspects;
    }

    public Payload writableCopy(int offset, int length) {
        Payload copy = blank();
        try {
            copy.append(this, offset, length);
            return copy;
        } catch (RuntimeException | Error failure) {
            copy.close();
            throw failure;
        }
    }
}
