package io.jbinder.system.hidl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.hidl.HwProcessState;
import io.jbinder.system.android.Loaded;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.NoSuchElementException;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Android's own classes find, register and watch services through our hwservicemanager. */
class FrameworkHwBinderTest {
    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void servicesAreFoundRegisteredAndSeenToDie() throws Exception {
        HwLab.manager(lab);
        HwProcessState other = lab.openHw();
        other.serviceManager().addService("default", new Samples());
        try (Loaded loaded = new Loaded("14")) {
            loaded.framework.attachHwbinder(lab.openHw());
            ClassLoader loader = loaded.framework.classLoader();
            Class<?> managerType = loader.loadClass("android.hidl.manager.V1_2.IServiceManager");
            Object manager = managerType.getMethod("getService", boolean.class).invoke(null, true);
            var getService = loader.loadClass("android.os.HwBinder")
                    .getMethod("getService", String.class, String.class, boolean.class);
            assertThatThrownBy(() -> getService.invoke(null, Samples.INTERFACE, "undeclared", true))
                    .hasCauseInstanceOf(NoSuchElementException.class);

            CompletableFuture<String> heard = new CompletableFuture<>();
            Class<?> notification = loader.loadClass("android.hidl.manager.V1_0.IServiceNotification");
            Object stub =
                    new HalStubs(loader).create(notification, (_, given) -> heard.complete(Arrays.toString(given)));
            String name = "android.hidl.manager@1.0::IServiceNotification";
            managerType
                    .getMethod("registerForNotifications", String.class, String.class, notification)
                    .invoke(manager, name, "", stub);
            stub.getClass().getMethod("registerAsService", String.class).invoke(stub, "mine");
            assertThat(heard).succeedsWithin(Wait.PATIENCE).isEqualTo("[" + name + ", mine, false]");
            other.serviceManager().getService(name, "mine").ping();

            Object remote = getService.invoke(null, Samples.INTERFACE, "default", false);
            assertThat(remote).isEqualTo(getService.invoke(null, Samples.INTERFACE, "default", false));
            CompletableFuture<Object> death = new CompletableFuture<>();
            Class<?> recipient = loader.loadClass("android.os.IHwBinder$DeathRecipient");
            Object listener = Proxy.newProxyInstance(
                    loader, new Class<?>[] {recipient}, (_, _, given) -> death.complete(given[0]));
            remote.getClass().getMethod("linkToDeath", recipient, long.class).invoke(remote, listener, 7L);
            other.close();
            assertThat(death).succeedsWithin(Wait.PATIENCE).isEqualTo(7L);
        }
    }
}
