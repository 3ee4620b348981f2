package io.jbinder.socket;

import static io.jbinder.socket.Calls.ask;
import static io.jbinder.socket.Calls.service;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.sys.Native;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;

/** Virtual threads cost no platform thread, and no peer can keep the carriers to itself. */
class SocketFairnessTest extends SocketTest {
    private static final int CARRIERS = Runtime.getRuntime().availableProcessors();

    @Test
    void callersAndHandlersOutnumberThePlatformThreads() throws Exception {
        int calls = 400;
        AtomicInteger threads = new AtomicInteger();
        AtomicInteger virtualHandlers = new AtomicInteger();
        CyclicBarrier together = new CyclicBarrier(
                calls, () -> threads.set(Thread.getAllStackTraces().size()));
        serving.maxThreads(calls);
        connecting.maxConnections(calls);
        IBinder root = start(service((_, reply) -> {
            if (Thread.currentThread().isVirtual()) virtualHandlers.incrementAndGet();
            reply.writeInt(together.await());
        }));
        int before = Thread.getAllStackTraces().size();
        List<Future<Integer>> callers = new ArrayList<>();
        for (int i = 0; i < calls; i++) callers.add(inThread(true, () -> ask(root, Parcel::readInt)));
        List<Integer> places = new ArrayList<>();
        for (Future<Integer> caller : callers) places.add(caller.get());
        assertThat(places).doesNotHaveDuplicates();
        assertThat(virtualHandlers).hasValueGreaterThanOrEqualTo(calls - 128);
        assertThat(threads).hasValueLessThan(before + 128 + CARRIERS + 5);
    }

    /** A real socket runs dry now and then, so here the stream is one that never does. */
    @RepeatedTest(20) // It depends on which of the scheduler's queues each thread lands in.
    void aPeerThatNeverPausesLetsOtherVirtualThreadsRun() throws Exception {
        ParcelFileDescriptor[] pair = ParcelFileDescriptor.createSocketPair();
        keep(pair[0]);
        PlainSocket socket = keep(RawPeer.over(pair[1])).socket;
        CountDownLatch reading = new CountDownLatch(CARRIERS);
        AtomicBoolean otherHasRun = new AtomicBoolean();
        List<Future<Boolean>> readers = new ArrayList<>();
        for (int i = 0; i < CARRIERS; i++) {
            Inbox inbox = new Inbox(socket, new Flood(), new Settings());
            readers.add(inThread(true, () -> {
                reading.countDown();
                for (int reads = 0; reads < 50_000_000 && !otherHasRun.get(); reads++) {
                    if (inbox.pull(Stream.Patience.NONE)) inbox.skipMessage(false);
                }
                inbox.rest(true);
                return otherHasRun.get();
            }));
        }
        reading.await();
        inThread(true, () -> otherHasRun.getAndSet(true)).get();
        for (Future<Boolean> reader : readers) assertThat(reader.get()).isTrue();
    }

    /** Has an empty message ready for every read. */
    private static final class Flood implements Stream {
        @Override
        public int read(long address, int bytes, Patience patience) {
            Native.zero(address, Wire.HEADER_BYTES);
            return Wire.HEADER_BYTES;
        }

        @Override
        public int write(long address, int bytes) {
            throw new UnsupportedOperationException();
        }
    }
}
