package io.jbinder.system.reliability;

import static io.jbinder.system.reliability.Calls.join;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.DeadObjectException;
import io.jbinder.IBinder;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.WireFormat;
import io.jbinder.system.interop.Interop;
import io.jbinder.system.interop.Interop.Method;
import io.jbinder.system.support.Books;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Linux;
import io.jbinder.system.support.Wait;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

/** SIGKILL hits a C++ service, client or manager in the middle of traffic. This JVM and our manager survive. */
@Timeout(value = 3600, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class KillTest {
    @RegisterExtension
    final Lab lab = new Lab();

    private final Random random = new Random(1000);
    private final List<AtomicInteger> recipients = new ArrayList<>();
    private final AtomicInteger results = new AtomicInteger();
    private final Interop ownService = new Interop();
    private Child victims;
    private ProcessState survivor;

    private interface Traffic {
        void make(int turn) throws RemoteException;
    }

    @Test
    void thirtyKills() throws Exception {
        kill(30);
    }

    @Test
    @Tag("slow")
    @Tag("rust")
    void aThousandKills() throws Exception {
        kill(1000);
    }

    private void kill(int count) throws Exception {
        Child ourManager = lab.ourManager(WireFormat.DEFAULT);
        victims = lab.cpp("a14", "victim");
        survivor = lab.open();
        survivor.startThreadPool();
        survivor.serviceManager().addService("survivor", ownService);
        Path managed = lab.newDevice();
        ProcessState managersClient = lab.open(managed, Fixture.options());
        managersClient.startThreadPool();

        try (Log log = new Log()) {
            for (int round = 0; round < count; round++) {
                switch (round % 5) {
                    case 0, 2 -> killService();
                    case 1, 3 -> killClient();
                    default -> killManager(managersClient);
                }
            }
            assertThat(log.causes).as("what the handlers met").allMatch(DeadObjectException.class::isInstance);
        }

        survivor.threadState().detach();
        managersClient.threadState().detach();

        System.out.println(count + " kills, " + results + " results checked");
        assertThat(victims.output()).doesNotContain("wrong");
        assertThat(recipients).allMatch(calls -> calls.get() == 1);
        assertThat(ownService.deaths).hasValue(count / 5 * 2);
        lab.awaitHolding(1, 0);
        Wait.until("our manager holds only the survivor", () -> {
            Books books = lab.booksOf(ourManager.pid()).getFirst();
            return books.references().size() == 1 && books.buffers().isEmpty();
        });
    }

    private int fork(String command) {
        victims.send(command);
        return Integer.parseInt(victims.awaitLine("victim ").substring("victim ".length()));
    }

    private void pause() {
        LockSupport.parkNanos(random.nextInt(40_000_000));
    }

    private void killService() throws Exception {
        int pid = fork("service victim");
        IBinder service = survivor.serviceManager().checkService("victim");
        killDuring(survivor, service, () -> Linux.call("kill", pid, 9), turn -> {
            assertThat(Interop.nest(service, new Interop(), turn % 5)).isEqualTo(turn % 5);
            Method.NOTE.post(service, data -> {
                data.writeInt(turn);
                data.writeStrongBinder(new Interop());
            });
            ParcelFileDescriptor pipe = Method.OPEN_PIPE.call(
                    service, data -> {}, reply -> reply.readTypedObject(ParcelFileDescriptor.CREATOR));
            assertThat(Interop.readToEnd(pipe)).isEqualTo(Interop.PIPE_TEXT);
        });
    }

    private void killClient() {
        int before = ownService.deaths.get();
        int pid = fork("client survivor");
        pause();
        Linux.call("kill", pid, 9);
        Wait.until("the service is told", () -> ownService.deaths.get() > before);
    }

    private void killManager(ProcessState client) throws Exception {
        Child manager = lab.androidManager("a14", client.device());
        IBinder context = client.getContextObject();
        killDuring(
                client,
                context,
                manager::kill,
                turn -> assertThat(context.getInterfaceDescriptor()).isEqualTo("android.os.IServiceManager"));
    }

    private void killDuring(ProcessState process, IBinder target, Runnable kill, Traffic traffic) throws Exception {
        AtomicInteger told = new AtomicInteger();
        recipients.add(told);
        target.linkToDeath(told::incrementAndGet, 0);
        List<Future<Object>> callers = new ArrayList<>();
        for (Caller kind : Caller.values()) callers.add(kind.start(() -> untilDead(process, traffic)));

        // So that on a slow machine not every kill meets the very first call.
        int enough = results.get() + random.nextInt(4);
        Wait.until(
                "calls get through",
                () -> results.get() >= enough || callers.stream().anyMatch(Future::isDone));
        pause();
        kill.run();

        join(callers);
        Wait.until("the recipient is told", () -> told.get() > 0);
    }

    private Object untilDead(ProcessState process, Traffic traffic) throws RemoteException {
        try {
            for (int turn = 0; ; turn++) {
                traffic.make(turn);
                results.incrementAndGet();
            }
        } catch (DeadObjectException expected) {
            process.threadState().detach();
            return expected;
        }
    }
}
