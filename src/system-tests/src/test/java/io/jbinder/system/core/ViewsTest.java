package io.jbinder.system.core;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Views of buffers in the driver's mapping, which the next transaction takes over. */
@Tag("rust")
class ViewsTest {
    private static final int SIZE = 100_000;
    private static final int ON_ANOTHER_THREAD = 2;

    @RegisterExtension
    final Lab lab = new Lab();

    private final List<MemorySegment> kept = new CopyOnWriteArrayList<>();
    private ProcessState client;
    private IBinder echo;

    @BeforeEach
    void start() {
        lab.androidManager("a14");
        client = lab.open();
        ProcessState server = lab.open();
        server.startThreadPool();
        Binder service = new Binder() {
            @Override
            protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
                MemorySegment request = code == ON_ANOTHER_THREAD
                        ? CompletableFuture.supplyAsync(data::readInPlace).join()
                        : data.readInPlace();
                kept.add(request);
                kept.add(reply.writeInPlace(SIZE).copyFrom(request));
                return true;
            }
        };
        server.serviceManager().addService("echo", service);
        echo = client.serviceManager().checkService("echo");
    }

    private MemorySegment echo(int code, int value, Parcel reply) throws RemoteException {
        try (Parcel data = Parcel.obtain(echo)) {
            data.writeInPlace(SIZE).fill((byte) value);
            echo.transact(code, data, reply, 0);
            return reply.readInPlace();
        }
    }

    @Test
    void viewsEndBeforeTheirBuffersAreUsedAgain() throws Exception {
        try (Parcel reply = Parcel.obtain()) {
            MemorySegment first = echo(1, 5, reply);
            assertThat(first.toArray(JAVA_BYTE)).hasSize(SIZE).containsOnly(5);
            MemorySegment second = echo(ON_ANOTHER_THREAD, 6, reply);
            assertThat(second.address()).isEqualTo(first.address());
            assertThat(second.toArray(JAVA_BYTE)).containsOnly(6);
            assertThatIllegalStateException().isThrownBy(() -> first.get(JAVA_BYTE, 0));
        }
        assertThat(kept).hasSize(4).noneMatch(view -> view.scope().isAlive());
    }

    @Test
    void aViewKeepsAnUnclosedReplyFromTheCleaner() throws Exception {
        MemorySegment[] view = {echo(1, 5, Parcel.obtain())};
        for (int value = 6; value < 9; value++) {
            System.gc();
            try (Parcel reply = Parcel.obtain()) {
                echo(1, value, reply);
            }
        }
        assertThat(view[0].toArray(JAVA_BYTE)).containsOnly(5);
        view[0] = null;
        Wait.until("the cleaner frees the reply", () -> {
            System.gc();
            return client.stats().outstandingBuffers() == 0;
        });
    }

    @Test
    void aViewKeepsItsBytesAfterItsDeviceIsClosed() throws Exception {
        try (Parcel reply = Parcel.obtain()) {
            MemorySegment view = echo(1, 5, reply);
            client.close();
            echo = lab.open().serviceManager().checkService("echo");
            try (Parcel later = Parcel.obtain()) {
                echo(1, 6, later);
                assertThat(view.toArray(JAVA_BYTE)).hasSize(SIZE).containsOnly(5);
            }
        }
    }

    @Test
    void aHandlersViewKeepsItsBytesWhileAnotherThreadClosesTheDevice() throws Exception {
        ProcessState closing = lab.open();
        CompletableFuture<byte[]> wrong = new CompletableFuture<>();
        Binder reader = Calls.service((data, reply) -> {
            MemorySegment view = data.readInPlace();
            byte[] first = view.toArray(JAVA_BYTE);
            CompletableFuture<Void> closed = CompletableFuture.runAsync(closing::close, Thread.ofPlatform()::start);
            for (boolean last = false; !last; ) {
                last = closed.isDone();
                byte[] now = view.toArray(JAVA_BYTE);
                if (now[0] != 5 || !Arrays.equals(now, first)) wrong.complete(now);
            }
            wrong.complete(new byte[0]);
        });
        closing.startThreadPool();
        IBinder service = Calls.publish(closing, reader, client);

        try (Parcel data =
                Calls.request(service, request -> request.writeInPlace(SIZE).fill((byte) 5))) {
            service.transact(IBinder.FIRST_CALL_TRANSACTION, data, null, IBinder.FLAG_ONEWAY);
        }

        assertThat(wrong).succeedsWithin(Wait.PATIENCE).isEqualTo(new byte[0]);
    }
}
