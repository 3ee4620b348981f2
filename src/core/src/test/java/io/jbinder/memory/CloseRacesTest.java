package io.jbinder.memory;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.BadParcelableException;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.sys.Host;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Native;
import java.lang.foreign.Arena;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Two threads meet on each of many objects, and then each does one thing to it. Whatever the order, everything that the
 * object held must be given back exactly once.
 */
class CloseRacesTest {
    private static final int BATCH = 2000;
    private static final long BUFFER = Arena.global().allocate(64).address();

    private int batches = 10;

    private static final class Subject extends ParcelMemory implements BufferOwner {
        final AtomicInteger buffersFreed = new AtomicInteger();
        final Count count = new Count();
        volatile boolean lent;

        Subject receive() {
            setDataReference(this, new Region("test"), BUFFER, 64);
            lent = true;
            return this;
        }

        Subject withUnreadObject() {
            listObject(0, 24, null);
            return receive();
        }

        void addObject() {
            count.retain();
            try {
                listObject(0, 24, count);
            } catch (IllegalStateException closed) {
                count.drop();
            }
        }

        @Override
        public Entry resolve(long address) {
            assertThat(buffersFreed).as("frees before the object was read").hasValue(0);
            count.retain();
            return count;
        }

        @Override
        public void freeBuffer(long buffer) {
            buffersFreed.incrementAndGet();
        }

        void check() {
            assertThat(buffersFreed).hasValue(lent ? 1 : 0);
            assertThat(count.givenBack).hasValue(0);
            count.drop();
            assertThat(count.givenBack).hasValue(1);
        }
    }

    private static final class Count extends Counted {
        final AtomicInteger givenBack = new AtomicInteger();

        @Override
        protected void onLastRef() {
            givenBack.incrementAndGet();
        }
    }

    @Test
    void closeAgainstEverythingThatEndsOrStartsALoan() {
        race(() -> new Subject().receive(), Subject::close, Subject::close, Subject::check);
        race(() -> new Subject().receive(), Subject::close, parcel -> parcel.resize(0), Subject::check);
        race(() -> new Subject().withUnreadObject(), parcel -> parcel.resize(0), Subject::close, Subject::check);
        race(Subject::new, Subject::receive, Subject::close, Subject::check);
        race(Subject::new, Subject::close, Subject::receive, Subject::check);
    }

    @Test
    void closeAgainstTakingACount() {
        race(Subject::new, Subject::addObject, Subject::close, Subject::check);
        race(Subject::new, Subject::close, Subject::addObject, Subject::check);
        race(() -> new Subject().withUnreadObject(), Subject::close, CloseRacesTest::readObject, Subject::check);
    }

    @Test
    void closeAgainstReadingADescriptor() {
        race(
                () -> {
                    ParcelFileDescriptor file = ParcelFileDescriptor.adoptFd(Libc.eventfd());
                    Parcel parcel = Parcel.obtain();
                    parcel.writeFileDescriptor(file);
                    parcel.setDataPosition(0);
                    int number = file.getFd();
                    file.close();
                    return Map.entry(parcel, number);
                },
                each -> each.getKey().readFileDescriptor().close(),
                each -> each.getKey().close(),
                each -> assertThat(Host.read("/proc/self/fdinfo/" + each.getValue()))
                        .doesNotContain("eventfd"));
    }

    private static void readObject(Subject parcel) {
        Entry entry = parcel.objects().retained(0);
        if (entry != null) entry.drop();
    }

    @Test
    void closeAgainstGrowthLeavesTheNextParcelAlone() {
        race(
                Subject::new,
                parcel -> {
                    parcel.putPadded(10_000);
                    parcel.putPadded(10_000);
                    try (Subject next = new Subject()) {
                        long at = next.putPadded(10_000);
                        Native.putInt(at, 7);
                        for (int i = 0; i < 20; i++) Thread.onSpinWait();
                        assertThat(Native.getInt(at)).isEqualTo(7);
                    }
                },
                Subject::close,
                Subject::check);
    }

    /** The order that the race above hits only rarely. */
    @Test
    void growthCopiesNothingFromABlockThatACloseTookAway() {
        ParcelStorage storage = new ParcelStorage();
        storage.grow(10_000, 0);
        storage.recycle();

        assertThat(storage.grow(20_000, 10_000)).isSameAs(Block.NONE);
        assertThat(storage.block.capacity).isGreaterThanOrEqualTo(20_000);
    }

    @Test
    void theLastDropAgainstALateRetainOrATakeOver() {
        Consumer<Count> once = count -> assertThat(count.givenBack).hasValue(1);
        race(
                Count::new,
                Count::drop,
                count -> {
                    if (!count.tryRetain()) return;
                    assertThat(count.givenBack).hasValue(0);
                    count.drop();
                },
                once);
        race(
                () -> {
                    Count shared = new Count();
                    shared.retain();
                    return shared;
                },
                Count::drop,
                count -> {
                    if (count.tryTakeOver()) count.onLastRef();
                    else count.drop();
                },
                once);
    }

    @Test
    @Tag("slow")
    void allOfThemForLonger() {
        batches = 150;
        closeAgainstEverythingThatEndsOrStartsALoan();
        closeAgainstTakingACount();
        closeAgainstGrowthLeavesTheNextParcelAlone();
        theLastDropAgainstALateRetainOrATakeOver();
    }

    /** {@code mine} runs on the thread that made the objects. */
    private <T> void race(Supplier<T> make, Consumer<T> mine, Consumer<T> theirs, Consumer<T> check) {
        for (int batch = 0; batch < batches; batch++) {
            var subjects = Stream.generate(make).limit(BATCH).toList();
            AtomicInteger arrivals = new AtomicInteger();
            var other = CompletableFuture.runAsync(
                    () -> sweep(subjects, arrivals, theirs), task -> new Thread(task).start());
            sweep(subjects, arrivals, mine);
            other.join();
            subjects.forEach(check);
        }
    }

    private static <T> void sweep(Iterable<T> subjects, AtomicInteger arrivals, Consumer<T> action) {
        int due = 0;
        for (T subject : subjects) {
            due += 2;
            arrivals.incrementAndGet();
            // On a busy machine the other may not be running, and then this one goes ahead.
            for (int spins = 0; arrivals.get() < due && spins < 300; spins++) Thread.onSpinWait();
            try {
                action.accept(subject);
            } catch (IllegalStateException | BadParcelableException lost) {
                assertThat(lost).hasMessageContaining("closed");
            }
        }
    }
}
