package io.jbinder.values;

import static io.jbinder.values.Parcels.descriptorsOf;
import static io.jbinder.values.Parcels.ints;
import static io.jbinder.values.Parcels.pass;
import static io.jbinder.values.Parcels.words;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.BadParcelableException;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.SharedMemory;
import io.jbinder.WireFormat;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SharedMemoryTest {
    @Test
    void mappingsShareBytesAndLastAsLongAsTheirArena() throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment whole;
            MemorySegment part;
            try (SharedMemory memory = SharedMemory.create("lifetime", 10_000);
                    SharedMemory received =
                            pass("14", p -> memory.writeToParcel(p, 0), SharedMemory.CREATOR::createFromParcel)) {
                whole = memory.mapReadWrite(arena);
                part = received.map(SharedMemory.PROT_READ, 5000, 10, arena);
            }
            whole.set(JAVA_BYTE, 5001, (byte) 7);
            assertThat(part.toArray(JAVA_BYTE)).hasSize(10).startsWith(0, 7);
            assertThat(part.isReadOnly()).isTrue();
            assertThat(descriptorsOf("/memfd:lifetime (deleted)")).isZero();
            assertThat(Files.readString(Path.of("/proc/self/maps"))).contains("memfd:lifetime");
        }
        assertThat(Files.readString(Path.of("/proc/self/maps"))).doesNotContain("memfd:lifetime");
    }

    @Test
    void nobodyCanResizeItOrWriteAfterItIsProtected() throws IOException {
        try (SharedMemory memory = SharedMemory.create(null, 4096);
                ParcelFileDescriptor fd = memory.getFdDup();
                RandomAccessFile file = new RandomAccessFile("/proc/self/fd/" + fd.getFd(), "rw");
                Arena arena = Arena.ofConfined()) {
            assertThatThrownBy(() -> file.setLength(1)).isInstanceOf(IOException.class);
            assertThatThrownBy(() -> file.setLength(8192)).isInstanceOf(IOException.class);
            MemorySegment earlier = memory.mapReadWrite(arena);

            assertThat(memory.setProtect(SharedMemory.PROT_READ)).isTrue();
            assertThatThrownBy(() -> memory.mapReadWrite(arena)).hasMessageContaining("read-only");
            assertThatThrownBy(() -> file.write(1)).isInstanceOf(IOException.class);
            assertThat(memory.setProtect(SharedMemory.PROT_READ | SharedMemory.PROT_WRITE))
                    .isFalse();
            earlier.set(JAVA_BYTE, 0, (byte) 9);
            assertThat(memory.mapReadOnly(arena).get(JAVA_BYTE, 0)).isEqualTo((byte) 9);
        }
    }

    @Test
    void aPipeIsNoSharedMemory() throws IOException {
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        try (ParcelFileDescriptor in = pipe[0];
                var _ = pipe[1]) {
            assertThatThrownBy(() -> pass("14", ints(4, 1).andThen(p -> p.writeFileDescriptor(in)), Parcel::readBlob))
                    .isInstanceOf(BadParcelableException.class)
                    .hasMessageContaining("not shared memory");
        }
    }

    @Test
    void aBlobIsInlineUnlessThePeerTakesAMemfdOrItCannotFit() throws IOException {
        assertThat(words("14", p -> p.writeBlob(new byte[] {1, 2, 3}))).containsExactly(3, 0, 0x030201);
        assertThat(words("14", p -> p.writeBlob(null))).containsExactly(-1);
        assertBlob("14", 0, true);
        assertBlob("14", 16_388, true);
        assertBlob("14", 1_000_000, true);
        assertBlob("14", 1_000_004, false);
        assertBlob("14:host", 16_384, true);
        assertBlob("14:host", 16_388, false);
        System.setProperty("jbinder.memfd", "true");
        try {
            assertBlob("14", 16_388, false);
        } finally {
            System.clearProperty("jbinder.memfd");
        }
        try (Parcel parcel = Parcel.obtain()) {
            parcel.writeBlob(new byte[600_000]);
            parcel.writeBlob(new byte[600_000]);
            assertThat(parcel.dataSize()).isEqualTo(600_008 + 32);
        }
        assertThat(descriptorsOf("/memfd:blob (deleted)")).isZero();
    }

    private static void assertBlob(String format, int size, boolean inline) {
        byte[] bytes = new byte[size];
        new Random(size).nextBytes(bytes);
        try (Parcel parcel = Parcel.obtain(WireFormat.parse(format))) {
            parcel.writeBlob(bytes);
            assertThat(parcel.dataSize()).isEqualTo(inline ? 8 + size : 32);
            parcel.setDataPosition(0);
            assertThat(parcel.readBlob()).isEqualTo(bytes);
        }
    }

    @Test
    void aBlobCannotClaimMoreThanIsThere() throws IOException {
        try (SharedMemory small = SharedMemory.create(null, 10)) {
            assertThatThrownBy(() -> pass("14", ints(11, 1).andThen(p -> small.writeToParcel(p, 0)), Parcel::readBlob))
                    .hasMessageContaining("11 bytes came in SharedMemory[10 bytes]");
        }
        assertThatThrownBy(() -> pass("14", ints(Integer.MAX_VALUE, 1), Parcel::readBlob))
                .hasMessageContaining("0 to 67108864 bytes");
        assertThatThrownBy(() -> pass("14", ints(100, 0, 0), Parcel::readBlob))
                .isInstanceOf(BadParcelableException.class);
    }
}
