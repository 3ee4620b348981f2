package io.jbinder.transport;

import io.jbinder.sys.Native;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What has to move if the binders and descriptors of a parcel change their size. It starts with the first of them.
 *
 * <p>A writer can know a distance across an object only by asking for a position behind it. Bundles and parcelables do
 * that to fill in their length: they go back to a word, and store how far the end is. Such words are found here. Any other
 * use of a position makes the parcel one that cannot be converted.
 */
public final class Relocations {
    /** A length counts from its own word, from the next, or from behind a bundle's magic number. */
    private static final int MOST_HEADER_BYTES = 8;

    /** The bytes of a binder, null or not, with its stability word, or of a descriptor. */
    public record Slot(int start, int end, boolean isDescriptor) {}

    /** The word at {@code at} holds {@code end - start}. */
    public record Length(int at, int start, int end) {}

    private record Seek(int to, int size, int wordBefore) {}

    private final List<Slot> slots = new ArrayList<>();
    private final List<Seek> seeks = new ArrayList<>();
    private final BitSet asked = new BitSet();
    private boolean pinned;

    public List<Slot> slots() {
        return slots;
    }

    /** For an object that was just written. */
    public void add(Payload out, int start, boolean isDescriptor) {
        boolean inOrder = slots.isEmpty() || slots.getLast().end <= start;
        if (!inOrder || out.position() != out.size() || start % Integer.BYTES != 0) pin();
        if (!pinned) slots.add(new Slot(start, out.position(), isDescriptor));
    }

    public void asked(int position) {
        if (!pinned) asked.set(position / Integer.BYTES);
    }

    /** For a move that was just made. */
    public void moved(Payload out) {
        if (pinned || out.position() > out.size() - Integer.BYTES) return;
        // Only a reader makes more moves than there are words.
        if (seeks.size() > out.size() / Integer.BYTES) pin();
        else seeks.add(new Seek(out.position(), out.size(), wordAt(out, out.position())));
    }

    /** The parcel has content that may hide an object, or a distance across one. */
    public void pin() {
        pinned = true;
        seeks.clear();
    }

    /** The words that hold a length; null if the parcel may depend on its objects' sizes in another way. */
    public @Nullable List<Length> lengths(Payload content) {
        if (pinned) return null;
        List<Length> lengths = new ArrayList<>();
        BitSet unexplained = (BitSet) asked.clone();
        unexplained.clear(content.size() / Integer.BYTES);
        for (Seek seek : seeks) {
            int word = wordAt(content, seek.to);
            if (seek.to == 0 && word == seek.wordBefore) continue;
            long header = (long) seek.size - word - seek.to;
            if (header < 0 || header > MOST_HEADER_BYTES || header % Integer.BYTES != 0) return null;
            lengths.add(new Length(seek.to, seek.size - word, seek.size));
            unexplained.clear(seek.to / Integer.BYTES);
            unexplained.clear((seek.size - word) / Integer.BYTES);
            unexplained.clear(seek.size / Integer.BYTES);
        }
        return unexplained.isEmpty() ? lengths : null;
    }

    private static int wordAt(Payload content, int position) {
        int word = Native.getInt(content.address(), position);
        content.verify();
        return word;
    }
}
