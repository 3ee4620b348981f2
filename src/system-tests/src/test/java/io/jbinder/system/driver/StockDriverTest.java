package io.jbinder.system.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.BinderException;
import io.jbinder.BinderFs;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.system.core.Calls;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Debian's stock Linux 6.1: SELinux, but no binderfs and no freeze notices. */
@Tag("stock")
class StockDriverTest extends DriverFeatures {
    @Test
    void askingForFreezeNoticesIsRefusedAndCallsGoOn() throws Exception {
        IBinder service = Calls.publish(server, Calls.service((data, reply) -> reply.writeInt(1)), client);
        assertThatThrownBy(() -> service.addFrozenStateChangeCallback(Runnable::run, (who, state) -> {}))
                .isInstanceOf(BinderException.class)
                .hasMessageContainingAll("freeze notices", "6.12");
        assertThat(Calls.call(service, Parcel::readInt)).isEqualTo(1);
    }

    @Test
    void onlyAnObjectThatAsksLearnsItsCallersSecurityContext() throws Exception {
        Calls.Handler tell = (data, reply) -> reply.writeString(Binder.getCallingSid());
        Binder asking = Calls.service(tell);
        asking.setRequestingSid(true);
        assertThat(Calls.call(Calls.publish(server, asking, client), Parcel::readString))
                .isEqualTo(Files.readString(Path.of("/proc/self/attr/current")).trim());
        assertThat(Calls.call(Calls.publish(server, Calls.service(tell), client), Parcel::readString))
                .isNull();
    }

    @Test
    void askingForBinderFsIsRefused(@TempDir Path folder) {
        Path fresh = folder.resolve("binderfs");
        assertThatThrownBy(() -> BinderFs.mount(fresh)).hasMessageContaining("this kernel has no binderfs");
        assertThat(fresh).doesNotExist();
        assertThatThrownBy(() -> BinderFs.mount(folder)).hasMessageContaining("this kernel has no binderfs");
        assertThat(folder).exists();
    }
}
