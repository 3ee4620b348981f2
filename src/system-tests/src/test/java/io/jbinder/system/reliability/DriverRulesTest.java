package io.jbinder.system.reliability;

import static io.jbinder.system.reliability.Calls.await;
import static io.jbinder.system.reliability.Calls.binder;
import static io.jbinder.system.reliability.Calls.call;
import static io.jbinder.system.reliability.Calls.callInt;
import static io.jbinder.system.reliability.Calls.platform;
import static io.jbinder.system.reliability.Calls.post;
import static io.jbinder.system.reliability.Calls.result;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.BinderException;
import io.jbinder.DeadObjectException;
import io.jbinder.DescriptorsRefusedException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.ProcessState;
import io.jbinder.system.interop.Interop;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Linux;
import io.jbinder.system.support.Wait;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Rules of the driver that no other test meets. */
@Tag("rust")
class DriverRulesTest extends Fixture {
    @Test
    void onewayCallsRunOneAtATimeForEachObjectAndSideBySideForTwo() throws Exception {
        AtomicInteger overlaps = new AtomicInteger();
        CountDownLatch bothInside = new CountDownLatch(2);
        CountDownLatch done = new CountDownLatch(40);
        for (int object = 0; object < 2; object++) {
            AtomicInteger inside = new AtomicInteger();
            IBinder service = serve((code, data, reply) -> {
                if (inside.incrementAndGet() > 1) overlaps.incrementAndGet();
                // Freeing the buffer now would let the next call in.
                data.close();
                server.getContextObject().pingBinder();
                bothInside.countDown();
                await(bothInside);
                inside.decrementAndGet();
                done.countDown();
            });
            for (int i = 0; i < 20; i++) post(service, 1, data -> {});
        }
        await(done);
        assertThat(overlaps).hasValue(0);
    }

    @Test
    void aOnewayCallbackWaitsForAPool() throws Exception {
        IBinder service = serve((code, data, reply) -> post(data.readStrongBinder(), 1, request -> {}));
        CompletableFuture<Thread> ranOn = new CompletableFuture<>();
        Binder callback = binder((code, data, reply) -> ranOn.complete(Thread.currentThread()));

        call(service, 1, data -> data.writeStrongBinder(callback));
        assertThat(service.pingBinder()).isTrue();
        assertThat(ranOn).isNotDone();

        client.startThreadPool();
        assertThat(result(ranOn).getName()).startsWith("jbinder-pool");
    }

    @Test
    void aPeerThatDiesInTheMiddleOfAChainFailsJustThatChain() throws Exception {
        IBinder service = serve((code, data, reply) -> call(data.readStrongBinder(), 1, request -> {}));
        Binder callback = binder((code, data, reply) -> {
            server.close();
            Wait.until("the driver has let go", () -> lab.books().size() == 1);
            // The driver's verdict on the outer call must not be taken for this one's.
            reply.writeBoolean(client.getContextObject().pingBinder());
        });
        try (Log log = new Log()) {
            assertThatThrownBy(() -> call(service, 1, data -> data.writeStrongBinder(callback)))
                    .isInstanceOf(DeadObjectException.class);
            assertThat(log.causes).allMatch(DeadObjectException.class::isInstance);
        }
        assertThat(client.getContextObject().getInterfaceDescriptor()).isEqualTo("android.os.IServiceManager");
    }

    @Test
    void descriptorsStayOpenUntilSentAndArriveCloseOnExec() throws Exception {
        int getFlags = 1;
        int closeOnExec = 1;
        IBinder service = serve((code, data, reply) -> {
            try (ParcelFileDescriptor file = data.readFileDescriptor()) {
                reply.writeInt(Linux.call("fcntl", file.getFd(), getFlags));
            }
        });
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();

        int flags = call(
                service,
                1,
                data -> {
                    data.writeFileDescriptor(pipe[1]);
                    data.writeFileDescriptor(pipe[1]);
                    pipe[1].close();
                },
                Parcel::readInt);

        assertThat(flags).isEqualTo(closeOnExec);
        assertThat(Interop.readToEnd(pipe[0]))
                .as("the unread copy is closed too")
                .isEmpty();
    }

    @Test
    void onlyOnTheCDriverAHandlerRunsAtItsCallersPriorityAndOnlyForThatCall() throws Exception {
        server = lab.open(options().maxThreads(1));
        IBinder service = serve((code, data, reply) -> reply.writeInt(Linux.call("getpriority", 0, 0)));
        int usual = callInt(service, 1, 0);

        Future<Integer> lowered = Calls.start(platform(), () -> {
            Linux.call("setpriority", 0, 0, 19);
            return callInt(service, 1, 0);
        });

        assertThat(List.of(result(lowered), callInt(service, 1, 0)))
                .containsExactly(Lab.isOnRustDriver() ? usual : 19, usual);
        assertThat(usual).isLessThan(19);
    }

    @Test
    void aManagerIsItselfAtHandleZeroAndCannotBeCalledFromItsOwnProcess() {
        Path device = lab.newDevice();
        ProcessState own = lab.open(device, options());
        ProcessState second = lab.open(device, options());
        Binder object = new Binder();
        own.becomeContextManager(object);

        assertThat(own.getContextObject()).isSameAs(object);
        assertThatThrownBy(second.getContextObject()::getInterfaceDescriptor).hasMessageContaining("its own process");
        assertThatExceptionOfType(BinderException.class)
                .isThrownBy(() -> second.becomeContextManager(new Binder()))
                .matches(failure -> failure.reason() == BinderException.Reason.MANAGER_RUNNING);
        assertThat(client.getContextObject().pingBinder())
                .as("another device's manager")
                .isTrue();

        own.close();
        lab.androidManager("a14", device);
        assertThat(second.getContextObject().pingBinder())
                .as("the next manager")
                .isTrue();
    }

    @Test
    void aDeviceStaysWithItsFirstManagersUser() throws Exception {
        manager.kill();
        Wait.until(
                "the driver has let go",
                () -> lab.booksOf(manager.pid()).isEmpty()
                        && !client.getContextObject().pingBinder());
        Future<Object> asAnother = Calls.start(platform(), () -> {
            // Unlike libc's function, the bare system call changes only this thread.
            int setresuid = System.getProperty("os.arch").equals("amd64") ? 117 : 147;
            Linux.call("syscall", setresuid, -1, 4242, -1);
            server.becomeContextManager(new Binder());
            return null;
        });
        assertThatThrownBy(() -> result(asAnother))
                .cause()
                .isInstanceOfSatisfying(
                        BinderException.class,
                        failure -> assertThat(failure.reason()).isEqualTo(BinderException.Reason.NO_PERMISSION));
    }

    @Test
    void androidTensManagerTakesNoDescriptorsAndTheRefusalLeavesNothingQueued() throws Exception {
        Path device = lab.newDevice();
        lab.androidManager("a10", device);
        ProcessState process = lab.open(device);
        assertThat(process.serviceManager().listServices()).isEmpty();
        try (ParcelFileDescriptor file = ParcelFileDescriptor.fromFd(0)) {
            assertThatThrownBy(() -> process.getContextObject().dump(file, null))
                    .isInstanceOf(DescriptorsRefusedException.class);
        }
        assertThat(process.serviceManager().listServices()).isEmpty();
    }
}
