package io.jbinder.sys;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LibcTest {
    @Test
    void aCallThatWentWithoutErrnoStillNamesItsFailure(@TempDir Path folder) {
        assertThat(Libc.open(folder.resolve("missing").toString(), Libc.O_RDONLY, 0))
                .isEqualTo(-Errno.ENOENT);
        assertThat(Libc.dup(-1)).isEqualTo(-Errno.EBADF);
        assertThat(Libc.ioctl(-1, Libc.FIONBIO, 0)).isEqualTo(-Errno.EBADF);
        assertThat(Libc.mmap(0, 4096, Libc.PROT_READ, Libc.MAP_PRIVATE, -1, 0)).isEqualTo(-Errno.EBADF);
        assertThat(Libc.munmap(1, 4096)).isEqualTo(-Errno.EINVAL);
    }

    @Test
    void zerosAndStringsStopAtTheirEnds() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment text = arena.allocateFrom("größer");
            assertThat(Native.getCString(text.address())).isEqualTo("größer");
            Native.zero(text.address(), 0);
            Native.zero(text.address() + 2, 4);
            assertThat(text.toArray(JAVA_BYTE)).containsExactly('g', 'r', 0, 0, 0, 0, 'e', 'r', 0);
            assertThat(Native.getCString(text.address())).isEqualTo("gr");
        }
    }
}
