package io.jbinder.system.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Internals;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.ProcessState;
import io.jbinder.sys.Libc;
import io.jbinder.system.support.Books;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Linux;
import io.jbinder.system.support.Wait;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Plants each kind of leak, and expects the check that follows every kernel test to name it. */
@Tag("rust")
class LeakCheckTest {
    private final Lab lab = new Lab(Duration.ofMillis(400));
    private ProcessState server;
    private ProcessState client;
    private IBinder service;

    @BeforeEach
    void connect() {
        lab.androidManager("a14");
        server = lab.open();
        client = lab.open();
        service = Calls.connect(server, Calls.binder((code, data, reply) -> reply.writeInt(1)), client);
        // This lab has no patience for frees that are merely under way.
        Wait.until(
                "the replies are freed",
                () -> lab.books().stream().map(Books::buffers).allMatch(List::isEmpty));
    }

    private void expectLeak(String kind) {
        assertThatThrownBy(lab::close).isInstanceOf(AssertionError.class).hasMessageContaining("\n" + kind + ": ");
    }

    @Test
    void buffer() throws Exception {
        try (Parcel data = Parcel.obtain();
                Parcel reply = Parcel.obtain()) {
            service.transact(1, data, reply, 0);
            expectLeak("buffer");
        }
    }

    @Test
    void nodeThatTheLibraryForgotToRelease() {
        Internals.pin(server, new Binder());
        expectLeak("node");
    }

    @Test
    void referenceThatOutlivesItsProxy() {
        assertThatThrownBy(() -> lab.awaitHolding(1, 0)).hasMessageContaining("reference: 1 are held");
        Internals.send(client, out -> out.acquire(Internals.handleOf(service)));
        service.releaseProxy();
        expectLeak("reference");
    }

    @Test
    void deathLinkWithoutRecipient() {
        Internals.send(client, out -> out.requestDeathNotification(Internals.handleOf(service), -1));
        expectLeak("death link");
    }

    @Test
    void threadRecord() throws Exception {
        int thread = Calls.result(Calls.start(Calls.platform(), () -> {
            for (int i = 0; i < 300; i++) assertThat(service.pingBinder()).isTrue();
            return Linux.threadId();
        }));
        Wait.until("the thread has ended", () -> !Files.exists(Path.of("/proc/self/task/" + thread)));
        expectLeak("thread record");
    }

    @Test
    void descriptor() throws Exception {
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        pipe[0].close();
        expectLeak("descriptor");
        pipe[1].close();
    }

    @Test
    void mapping() {
        int fd = Libc.open(lab.device().toString(), Libc.O_RDWR, 0);
        long address = Libc.mmap(0, 4096, Libc.PROT_READ, Libc.MAP_PRIVATE, fd, 0);
        Libc.close(fd);
        expectLeak("mapping");
        Libc.munmap(address, 4096);
    }

    @Test
    void deviceLeftOpen() {
        try (var _ = ProcessState.open(lab.device())) {
            expectLeak("open device");
        }
    }
}
