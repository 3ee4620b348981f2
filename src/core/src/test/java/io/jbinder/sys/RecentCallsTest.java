package io.jbinder.sys;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.Arena;
import org.junit.jupiter.api.Test;

/** The way that is taken where the C library lacks a function. */
class RecentCallsTest {
    @Test
    void theNumbersReachTheSameCalls() {
        try (Arena arena = Arena.ofConfined()) {
            long empty = arena.allocateFrom("").address();
            int fd = Libc.callByNumber(Libc.Recent.MEMFD_CREATE, empty, Libc.MFD_CLOEXEC, 0, 0, 0);
            assertThat(Libc.ftruncate(fd, 12_345)).isZero();
            long status = arena.allocate(Libc.STATX_BYTES, Long.BYTES).address();

            int result =
                    Libc.callByNumber(Libc.Recent.STATX, fd, empty, Libc.AT_EMPTY_PATH, Libc.STATX_BASIC_STATS, status);
            Libc.close(fd);

            assertThat(result).isZero();
            assertThat(Native.getLong(status + Libc.STATX_SIZE_OFFSET)).isEqualTo(12_345);
        }
        assertThat(Libc.callByNumber(Libc.Recent.GETTID, 0, 0, 0, 0, 0)).isEqualTo(Libc.gettid());
    }
}
