package io.jbinder;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ParcelViewsTest {
    private static byte[] bytesOf(Consumer<Parcel> writer) {
        try (Parcel parcel = Parcel.obtain()) {
            writer.accept(parcel);
            parcel.writeInt(7);
            return parcel.marshall();
        }
    }

    /** Leaves ones in the pooled memory that the next parcel of this size gets. */
    private static void soil(int size) {
        byte[] ones = new byte[size + 8];
        Arrays.fill(ones, (byte) -1);
        bytesOf(parcel -> parcel.writeByteArray(ones));
    }

    private static <T> T onAnotherThread(Callable<T> task) throws Exception {
        FutureTask<T> future = new FutureTask<>(task);
        Thread.ofPlatform().start(future).join();
        return future.get();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 3, 4, 5, 400, 4097, 70_001})
    void everyWayWritesTheBytesOfAnArray(int size) {
        byte[] array = new byte[size];
        new Random(size).nextBytes(array);
        MemorySegment source = MemorySegment.ofArray(array);
        byte[] expected = bytesOf(parcel -> parcel.writeByteArray(array));
        for (Consumer<Parcel> writer : List.<Consumer<Parcel>>of(
                parcel -> parcel.writeInPlace(size).copyFrom(source),
                parcel -> parcel.writeByteView(ByteView.of(source)),
                parcel -> parcel.writeByteView(ByteView.filledBy(size, view -> view.copyFrom(source))))) {
            soil(size);
            assertThat(bytesOf(writer)).isEqualTo(expected);
        }
        try (Parcel parcel = Parcel.obtain()) {
            parcel.unmarshall(expected, 0, expected.length);
            parcel.setDataPosition(0);
            MemorySegment view = parcel.readInPlace();
            assertThat(parcel.readInt()).isEqualTo(7);
            assertThat(view.toArray(JAVA_BYTE)).isEqualTo(array);
            assertThat(view.isReadOnly()).isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 400, 5000, 70_001})
    void aNewViewShowsNothingOfAnEarlierParcel(int size) {
        soil(size);
        try (Parcel parcel = Parcel.obtain()) {
            assertThat(parcel.writeInPlace(size).toArray(JAVA_BYTE)).containsOnly(0);
        }
    }

    @Test
    void aSourceThatCannotBeReadLeavesNothingOfAnEarlierParcel() {
        ByteView gone;
        try (Arena arena = Arena.ofConfined()) {
            gone = ByteView.of(arena.allocate(400));
        }
        soil(400);
        byte[] sent = bytesOf(parcel -> assertThatIllegalStateException().isThrownBy(() -> parcel.writeByteView(gone)));
        assertThat(Arrays.copyOfRange(sent, 4, 404)).containsOnly(0);
    }

    @Test
    void aParcelThatIsWrittenAgainKeepsItsOwnBytes() {
        soil(16);
        try (Parcel parcel = Parcel.obtain()) {
            parcel.writeInPlace(4).fill((byte) 5);
            parcel.setDataPosition(0);
            assertThat(parcel.writeInPlace(6).toArray(JAVA_BYTE)).containsExactly(5, 5, 5, 5, 0, 0);
        }
    }

    @Test
    void aViewEndsWithWhateverMayMoveOrFreeItsBytes() {
        for (Consumer<Parcel> change : List.<Consumer<Parcel>>of(
                Parcel::close,
                parcel -> parcel.writeInt(1),
                parcel -> parcel.writeStrongBinder(new Binder()),
                parcel -> parcel.setDataSize(0),
                parcel -> parcel.setDataSize(4),
                parcel -> parcel.setDataCapacity(1 << 20))) {
            try (Parcel parcel = Parcel.obtain()) {
                MemorySegment view = parcel.writeInPlace(8);
                ByteBuffer buffer = view.asByteBuffer();
                parcel.setDataPosition(0);
                MemorySegment read = parcel.readInPlace();
                change.accept(parcel);
                assertThatIllegalStateException().isThrownBy(() -> view.set(JAVA_BYTE, 0, (byte) 1));
                assertThatIllegalStateException().isThrownBy(() -> read.get(JAVA_BYTE, 0));
                assertThatIllegalStateException().isThrownBy(buffer::get);
            }
        }
    }

    @Test
    void anotherThreadCannotCloseAParcelUnderAView() throws Exception {
        try (Parcel parcel = Parcel.obtain()) {
            MemorySegment view = parcel.writeInPlace(8);
            assertThatThrownBy(() -> onAnotherThread(Executors.callable(parcel::close)))
                    .isInstanceOf(ExecutionException.class)
                    .hasCauseInstanceOf(WrongThreadException.class);
            view.fill((byte) 3);
            assertThat(parcel.marshall()).endsWith(3, 3);
        }
    }

    @Test
    void aParcelClosesOnceTheThreadWithItsViewHasEnded() throws Exception {
        Parcel parcel = onAnotherThread(() -> {
            Parcel made = Parcel.obtain();
            made.writeInPlace(8);
            return made;
        });
        parcel.close();
        assertThatIllegalStateException().isThrownBy(parcel::dataSize);
    }

    @Test
    void theOwnerCanCloseAParcelOfWhichAnotherThreadTookAView() throws Exception {
        Parcel parcel = Parcel.obtain();
        MemorySegment view = onAnotherThread(() -> parcel.writeInPlace(8));
        parcel.close();
        assertThatIllegalStateException().isThrownBy(() -> view.get(JAVA_BYTE, 0));
    }

    @Test
    void nullAndBadLengthsAreAsForArrays() {
        try (Parcel parcel = Parcel.obtain()) {
            parcel.writeByteView(null);
            parcel.writeInt(9);
            parcel.writeStrongBinder(new Binder());
            parcel.writeInt(100);
            parcel.setDataPosition(0);
            assertThat(parcel.readByteView()).isNull();
            assertThatThrownBy(parcel::readInPlace)
                    .isInstanceOf(BadParcelableException.class)
                    .hasMessageContaining("binder or descriptor");
            parcel.setDataPosition(parcel.dataSize() - 4);
            assertThatThrownBy(parcel::readInPlace).hasMessageContaining("claims a length of 100");
            assertThatIllegalArgumentException().isThrownBy(() -> parcel.writeInPlace(-1));
            assertThatIllegalArgumentException().isThrownBy(() -> parcel.writeInPlace(Integer.MAX_VALUE));
        }
    }

    @Test
    void aFillerStartsFromZerosInAParcelThatIsWrittenAgain() {
        try (Parcel parcel = Parcel.obtain()) {
            parcel.writeByteArray(new byte[] {7, 7, 7, 7, 7});
            parcel.setDataPosition(0);
            parcel.writeByteView(ByteView.filledBy(5, view -> view.set(JAVA_BYTE, 1, (byte) 4)));
            parcel.setDataPosition(0);
            assertThat(parcel.createByteArray()).containsExactly(0, 4, 0, 0, 0);
        }
    }

    @Test
    void aFillerAlsoServesALocalCall() {
        ByteView bytes = ByteView.filledBy(3, view -> view.set(JAVA_BYTE, 1, (byte) 4));
        assertThat(bytes.size()).isEqualTo(3);
        assertThat(bytes.segment().toArray(JAVA_BYTE)).containsExactly(0, 4, 0);
    }
}
