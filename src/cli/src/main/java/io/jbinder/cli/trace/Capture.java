package io.jbinder.cli.trace;

import org.jspecify.annotations.Nullable;

/**
 * What was copied of one request or reply.
 *
 * @param bytes from the parcel's start up to the gap
 * @param size that of the whole parcel; -1 if even that was lost
 * @param extraBuffers the size of the buffers that hwbinder sends beside a parcel, which are not copied
 * @param gap why the rest is missing; null if nothing is
 */
@SuppressWarnings("ArrayRecordComponent") // Captures are never compared.
record Capture(
        byte[] bytes,
        long size,
        long extraBuffers,
        @Nullable Gap gap) {
    static final Capture LOST = new Capture(new byte[0], -1, 0, Gap.LOST);

    enum Gap {
        CUT_OFF("cut off"),
        /** The sender's page was not in memory. */
        UNREADABLE("unreadable"),
        /** It came faster than it was read. */
        LOST("lost"),
        /** The call has {@code FLAG_CLEAR_BUF}. */
        HIDDEN("hidden");

        private final String word;

        Gap(String word) {
            this.word = word;
        }

        @Override
        public String toString() {
            return word;
        }
    }

    Capture hidden() {
        return new Capture(new byte[0], size, extraBuffers, Gap.HIDDEN);
    }

    /** What the C driver's tracepoints give as the size. */
    @Nullable
    Long totalSize() {
        return size < 0 ? null : size + extraBuffers;
    }
}
