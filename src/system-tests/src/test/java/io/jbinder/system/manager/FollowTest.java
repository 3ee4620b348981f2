package io.jbinder.system.manager;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.CallObserver.Call;
import io.jbinder.DeadObjectException;
import io.jbinder.ProcessState;
import io.jbinder.Reconnecting;
import io.jbinder.RemoteException;
import io.jbinder.ServiceManager;
import io.jbinder.examples.IRegister;
import io.jbinder.servicemanager.ServiceManagerDaemon;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Programs that start before the manager and the service, and outlive them. */
class FollowTest {
    @RegisterExtension
    final Lab lab = new Lab();

    private final List<Call> handled = new CopyOnWriteArrayList<>();

    private ProcessState startService(int value) {
        ProcessState server = lab.open(ProcessState.builder().observer(handled::add));
        server.startThreadPool();
        server.serviceManager().keepService("register", new IRegister.Stub() {
            @Override
            public int get() {
                return value;
            }

            @Override
            public void set(int ignored) {}
        });
        return server;
    }

    @Test
    void everythingMayStartBeforeTheManager() throws RemoteException {
        ProcessState client = lab.open();
        client.startThreadPool();
        ServiceManager services = client.serviceManager();
        List<String> heard = new CopyOnWriteArrayList<>();
        services.registerForNotifications("register", (name, _) -> heard.add(name));
        services.keepService("withdrawn", new Echo()).close();
        try (Reconnecting<IRegister> register = services.follow("register", IRegister.Stub::asInterface)) {
            startService(1);

            lab.androidManager("a14");

            assertThat(register.get(Wait.PATIENCE).get()).isEqualTo(1);
        }
        Wait.until("the callback has run", () -> !heard.isEmpty());
        assertThat(services.listServices()).containsExactly("manager", "register");
        assertThat(handled).filteredOn(Call::isIncoming).extracting(Call::name).contains("IRegister.get");
    }

    /** Android 10's manager goes on listing the dead. */
    @Test
    void aClientWithoutAPoolFindsTheNextServiceAfterAFailedCall() throws RemoteException {
        lab.androidManager("a10");
        ProcessState first = startService(1);
        ProcessState client = lab.open();
        Reconnecting<IRegister> register = client.serviceManager().follow("register", IRegister.Stub::asInterface);
        IRegister old = register.get(Wait.PATIENCE);

        first.close();
        assertThatThrownBy(old::get).isInstanceOf(DeadObjectException.class).hasMessageStartingWith("IRegister.get: ");
        assertThatThrownBy(() -> register.get(Duration.ofMillis(100))).isInstanceOf(DeadObjectException.class);
        startService(2);

        assertThat(register.get(Wait.PATIENCE).get()).isEqualTo(2);
        client.close();
        assertThatThrownBy(() -> register.get(Wait.PATIENCE)).hasMessageContaining("closed");
    }

    @Test
    void aRefusedRegistrationIsLoggedOnceAndTriedAgain(@TempDir Path folder) throws Exception {
        Path policy = Files.writeString(folder.resolve("policy"), "version 1\nallow find,list user:* *\n");
        List<String> warnings = new CopyOnWriteArrayList<>();
        Logger log = Logger.getLogger("io.jbinder");
        log.setFilter(record -> record.getThrown() == null || !warnings.add(record.getMessage()));
        try {
            ProcessState server = startService(1);
            Child manager = lab.java(ServiceManagerDaemon.class, "--policy", policy.toString());
            Wait.until("it was refused three times", () -> adds() >= 3);

            Files.writeString(policy, "version 1\nallow add,find,list user:* *\n");
            manager.signal(1);

            assertThat(server.serviceManager().waitForService("register", Wait.PATIENCE))
                    .isNotNull();
            assertThat(warnings).singleElement().asString().contains("register", "will keep trying");
        } finally {
            log.setFilter(null);
        }
    }

    /** Only an add has a name, a binder and two more words. */
    private long adds() {
        return handled.stream()
                .filter(call -> call.code() == 3 && call.requestSize() > 120)
                .count();
    }
}
