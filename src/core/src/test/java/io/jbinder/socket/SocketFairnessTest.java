package io.jbinder.socket;

import static io.jbinder.socket.Calls.ask;
import static io.jbinder.socket.Calls.service;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.sys.Native;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;

/** A virtual thread that waits holds no carrier, and no peer can keep the carriers to itself. */
class SocketFairnessTest extends SocketTest {
    private static final int CARRIERS = Runtime.getRuntime().availableProcessors();

    @Test
    void waitingCallersHoldNoCarrier() throws Exception {
        int calls = 200;
        CyclicBarrier together = new CyclicBarrier(calls);
        serving.maxThreads(calls);
        connecting.maxConnections(calls);
        IBinder root = start(service((_, reply) -> reply.writeInt(together.await())));
        List<Future<Integer>> callers = new ArrayList<>();
        for (int i = 0; i < calls; i++) callers.add(inThread(true, () -> ask(root, Parcel::readInt)));
        List<Integer> places = new ArrayList<>();
        for (Future<Integer> caller : callers) places.add(caller.get());
        assertThat(places).doesNotHaveDuplicates();
    }

    /** The kernel's shortest receive timeout is a tick of its clock, for which a carrier would stand still. */
    @Test
    void aVirtualThreadNeverWaitsInARead() throws Exception {
        ParcelFileDescriptor[] pair = ParcelFileDescriptor.createSocketPair();
        RawPeer writer = keep(RawPeer.over(pair[0]));
        PlainSocket socket = keep(RawPeer.over(pair[1])).socket;
        AtomicInteger waitingReads = new AtomicInteger();
        Stream counting = new Flood() {
            @Override
            public int read(long address, int bytes, boolean wait) throws IOException {
                if (wait) waitingReads.incrementAndGet();
                // A platform thread spins in vain here, so that it shows what the count would be.
                else if (!Thread.currentThread().isVirtual()) return 0;
                return socket.read(address, bytes, wait);
            }
        };
        InputBuffer input = new InputBuffer(socket, counting, new Settings());
        open.push(() -> input.rest(true));
        Callable<Void> reading = () -> {
            for (int i = 0; i < 1000; i++) {
                writer.send(RawPeer.message(0));
                input.awaitMessage(null);
                input.skipMessage(false);
            }
            return null;
        };
        inThread(true, reading).get();
        assertThat(waitingReads).hasValue(0);
        inThread(false, reading).get();
        assertThat(waitingReads).hasValue(1000);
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
            InputBuffer input = new InputBuffer(socket, new Flood(), new Settings());
            readers.add(inThread(true, () -> {
                reading.countDown();
                for (int reads = 0; reads < 50_000_000 && !otherHasRun.get(); reads++) {
                    if (input.fill(false)) input.skipMessage(false);
                }
                input.rest(true);
                return otherHasRun.get();
            }));
        }
        reading.await();
        inThread(true, () -> otherHasRun.getAndSet(true)).get();
        for (Future<Boolean> reader : readers) assertThat(reader.get()).isTrue();
    }

    /** Has an empty message ready for every read. */
    private static class Flood implements Stream {
        @Override
        public int read(long address, int bytes, boolean wait) throws IOException {
            Native.zero(address, Wire.HEADER_BYTES);
            return Wire.HEADER_BYTES;
        }

        @Override
        public int write(long address, int bytes) {
            throw new UnsupportedOperationException();
        }
    }
}
