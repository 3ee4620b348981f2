package io.jbinder.system.reliability;

import static io.jbinder.system.reliability.Calls.await;
import static io.jbinder.system.reliability.Calls.call;
import static io.jbinder.system.reliability.Calls.callInt;
import static io.jbinder.system.reliability.Calls.join;
import static io.jbinder.system.reliability.Calls.platform;
import static io.jbinder.system.reliability.Calls.post;
import static io.jbinder.system.reliability.Calls.result;
import static io.jbinder.system.reliability.Calls.startAll;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.jbinder.BinderStatusException;
import io.jbinder.Deadline;
import io.jbinder.DescriptorsRefusedException;
import io.jbinder.FrozenObjectException;
import io.jbinder.IBinder;
import io.jbinder.OnewaySpaceFullException;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.TransactionTimeoutException;
import io.jbinder.TransactionTooLargeException;
import io.jbinder.system.interop.Interop;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Linux;
import io.jbinder.system.support.Wait;
import java.io.File;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Each thing that can run out fails the call that needed it, and nothing after that. */
class ExhaustionTest extends Fixture {
    private static final int SMALL_MAPPING = 64 * 1024;

    private IBinder serveBytes() {
        return serve((code, data, reply) -> reply.writeByteArray(new byte[data.readInt()]));
    }

    @Test
    void aRequestOrReplyThatIsTooLarge() throws Exception {
        IBinder service = serveBytes();
        assertThatThrownBy(() -> call(service, 1, data -> data.writeByteArray(new byte[2 << 20])))
                .isInstanceOf(TransactionTooLargeException.class);
        assertThatThrownBy(() -> callInt(service, 1, 2 << 20)).isInstanceOf(TransactionTooLargeException.class);
        assertThat(callInt(service, 1, 1_000_000)).isEqualTo(1_000_000);
    }

    @Test
    void aMappingThatIsFullOfOpenReplies() throws Exception {
        client = lab.open(options().mappingSize(SMALL_MAPPING));
        IBinder service = serveBytes();
        List<Parcel> held = new ArrayList<>();
        try (Parcel data = Parcel.obtain()) {
            data.writeInt(10_000);
            assertThatThrownBy(() -> {
                        while (held.add(Parcel.obtain())) service.transact(1, data, held.getLast(), 0);
                    })
                    .isInstanceOf(TransactionTooLargeException.class);
        }
        assertThat(held).hasSize(SMALL_MAPPING / 10_000 + 1);

        held.forEach(Parcel::close);

        assertThat(callInt(service, 1, 60_000)).isEqualTo(60_000);
    }

    @Test
    void onewaySpaceThatIsFullLosesNoAcceptedCallAndLetsTwoWayCallsPass() throws Exception {
        server = lab.open(options().mappingSize(SMALL_MAPPING));
        client = lab.open(options().onewaySpamListener(target -> {}));
        CountDownLatch unstuck = new CountDownLatch(1);
        Queue<Integer> seen = new ConcurrentLinkedQueue<>();
        IBinder service = serve((code, data, reply) -> {
            if (code == 1) {
                await(unstuck);
                seen.add(data.readInt());
            }
            reply.writeInt(seen.size());
        });
        AtomicInteger accepted = new AtomicInteger();
        assertThatThrownBy(() -> {
                    while (true) {
                        post(service, 1, data -> {
                            data.writeInt(accepted.get());
                            data.writeByteArray(new byte[1000]);
                        });
                        accepted.incrementAndGet();
                    }
                })
                .isInstanceOf(OnewaySpaceFullException.class);
        assertThat(callInt(service, 2, 0)).isZero();

        unstuck.countDown();

        Wait.until("all have arrived", () -> seen.size() == accepted.get());
        post(service, 1, data -> data.writeInt(accepted.get()));
        Wait.until("the next has arrived", () -> seen.size() > accepted.get());
        assertThat(seen).hasSizeGreaterThan(30).containsExactlyElementsOf(upTo(accepted.get() + 1));
    }

    private static List<Integer> upTo(int count) {
        return IntStream.range(0, count).boxed().toList();
    }

    @Test
    @Tag("rust")
    void aReceiverThatIsOutOfDescriptors() throws Exception {
        AtomicInteger runs = new AtomicInteger();
        try (ParcelFileDescriptor file = ParcelFileDescriptor.fromFd(0);
                Arena arena = Arena.ofConfined()) {
            IBinder service = serve((code, data, reply) -> {
                reply.writeInt(runs.incrementAndGet());
                if (code == 2) writeMany(reply, file);
            });
            int openFiles = 7;
            MemorySegment usual = arena.allocate(JAVA_LONG, 2);
            Linux.call("getrlimit", openFiles, usual);
            // Enough is left for the JVM to load classes.
            long limit = new File("/proc/self/fd").list().length + 20L;
            Linux.call("setrlimit", openFiles, arena.allocateFrom(JAVA_LONG, limit, usual.getAtIndex(JAVA_LONG, 1)));
            try {
                assertThatThrownBy(() -> call(service, 1, data -> writeMany(data, file)))
                        .isInstanceOf(DescriptorsRefusedException.class);
                for (Caller caller : Caller.values()) {
                    assertThatThrownBy(() -> result(caller.start(() -> callInt(service, 2, 0))))
                            .hasMessageContaining("too many files open");
                }
                // The driver drops this one without a word, and must not hold back the next.
                post(service, 1, data -> writeMany(data, file));
                post(service, 1, data -> {});
                Wait.until("the second has arrived", () -> runs.get() == 4);
            } finally {
                Linux.call("setrlimit", openFiles, usual);
            }
            assertThat(call(service, 1, data -> writeMany(data, file), Parcel::readInt))
                    .isEqualTo(5);
        }
    }

    private static void writeMany(Parcel parcel, ParcelFileDescriptor file) {
        for (int i = 0; i < 200; i++) parcel.writeFileDescriptor(file);
    }

    @Test
    void aFrozenTargetIsNotDeadAndGetsItsOnewayCallsLater() throws Exception {
        Child child = lab.cpp("a14", "interop_service", "cpp");
        child.awaitLine("serving");
        IBinder service = client.serviceManager().checkService("cpp");
        client.freeze(child.pid(), Wait.PATIENCE);

        assertThatThrownBy(() -> Interop.nest(service, new Interop(), 0)).isInstanceOf(FrozenObjectException.class);
        assertThat(client.stats().exportedObjects()).isZero();
        Interop.Method.NOTE.post(service, data -> data.writeInt(0));
        client.unfreeze(child.pid());

        Wait.until("the call has arrived", () -> Interop.notes(service) == 1);
    }

    @Test
    void callsQueueBehindAnExhaustedPool() throws Exception {
        server = lab.open(options().maxThreads(2));
        CountDownLatch inside = new CountDownLatch(2);
        CountDownLatch unstuck = new CountDownLatch(1);
        IBinder service = serve((code, data, reply) -> {
            inside.countDown();
            await(unstuck);
            reply.writeInt(data.readInt());
        });
        List<Future<Object>> callers = startAll(
                platform(), 6, index -> assertThat(callInt(service, 1, index)).isEqualTo(index));
        await(inside);

        try (var _ = Deadline.after(Duration.ofMillis(200))) {
            assertThatThrownBy(service::getInterfaceDescriptor).isInstanceOf(TransactionTimeoutException.class);
        }
        assertThat(callers).noneMatch(Future::isDone);
        unstuck.countDown();

        join(callers);
    }

    @Test
    void aHandlerThatThrowsAnErrorFailsOnlyItsOwnCall() throws Exception {
        server = lab.open(options().maxThreads(1));
        Queue<Integer> seen = new ConcurrentLinkedQueue<>();
        IBinder service = serve((code, data, reply) -> {
            int number = data.readInt();
            seen.add(number);
            reply.writeInt(number);
            // A call out, which a one-way handler makes while it still holds its buffer.
            server.getContextObject().pingBinder();
            if (code == 1) throw new LinkageError("planted");
            if (code == 2) overflow(0);
        });
        try (Log log = new Log()) {
            for (int code = 1; code <= 2; code++) {
                int failing = code;
                assertThat(catchThrowable(() -> callInt(service, failing, failing - 1)))
                        .isInstanceOf(BinderStatusException.class)
                        .hasMessageContaining("UNKNOWN_ERROR");
            }
            for (int number : upTo(50).subList(2, 50)) post(service, 1, data -> data.writeInt(number));
            // Past the first 30, warnings are rate-limited.
            Wait.until("all have run", () -> seen.size() == 50 && log.causes.size() >= 30);
            assertThat(callInt(service, 3, 50)).isEqualTo(50);
            assertThat(seen).containsExactlyElementsOf(upTo(51));
            assertThat(log.causes).hasAtLeastOneElementOfType(StackOverflowError.class);
        }
    }

    private static int overflow(int depth) {
        return depth < 0 ? 0 : overflow(depth + 1) + 1;
    }

    @Test
    void emptyRepliesAreFreed() throws Exception {
        getEmptyReplies(1500);
    }

    @Test
    @Tag("slow")
    @Timeout(1800)
    void twoHundredThousandEmptyRepliesAreFreed() throws Exception {
        getEmptyReplies(200_000);
    }

    /** Each takes 8 bytes, so that 512 would fill this mapping. */
    private void getEmptyReplies(int count) throws Exception {
        client = lab.open(options().mappingSize(4096));
        IBinder service = serve((code, data, reply) -> {});
        for (int i = 0; i < count; i++)
            assertThat(call(service, 1, data -> {}, Parcel::dataSize)).isZero();
        client.threadState().detach();
    }
}
