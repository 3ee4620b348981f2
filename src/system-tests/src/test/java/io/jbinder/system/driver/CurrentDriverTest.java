package io.jbinder.system.driver;

import static io.jbinder.IBinder.FrozenStateChangeCallback.STATE_FROZEN;
import static io.jbinder.IBinder.FrozenStateChangeCallback.STATE_UNFROZEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.BinderException;
import io.jbinder.IBinder.FrozenStateChangeCallback;
import io.jbinder.system.core.Sampler;
import io.jbinder.system.support.Lab;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Our test kernels: Linux 6.12 with no security module, and the Rust driver with SELinux. */
@Tag("rust")
class CurrentDriverTest extends DriverFeatures {
    @Test
    void freezingIsReportedToEachCallback() throws Exception {
        client.startThreadPool();
        Sampler.Started sampler = Sampler.start(lab, client);
        BlockingQueue<Integer> first = new LinkedBlockingQueue<>();
        BlockingQueue<Integer> second = new LinkedBlockingQueue<>();
        FrozenStateChangeCallback toFirst = (who, state) -> first.add(state);
        sampler.proxy().addFrozenStateChangeCallback(Runnable::run, toFirst);
        assertThat(first.poll(90, TimeUnit.SECONDS)).isEqualTo(STATE_UNFROZEN);
        client.freeze(sampler.pid(), Duration.ofSeconds(30));
        assertThat(first.poll(90, TimeUnit.SECONDS)).isEqualTo(STATE_FROZEN);

        sampler.proxy().addFrozenStateChangeCallback(Runnable::run, (who, state) -> second.add(state));
        assertThat(second.poll(90, TimeUnit.SECONDS)).isEqualTo(STATE_FROZEN);
        assertThat(sampler.proxy().removeFrozenStateChangeCallback(toFirst)).isTrue();
        client.unfreeze(sampler.pid());
        assertThat(second.poll(90, TimeUnit.SECONDS)).isEqualTo(STATE_UNFROZEN);
        assertThat(first).isEmpty();
        sampler.proxy().releaseProxy();
    }

    @Test
    void askingForSecurityContextsIsRefusedJustWithoutASecurityModule() {
        if (Lab.isOnRustDriver()) {
            assertThatCode(() -> new Binder().setRequestingSid(true)).doesNotThrowAnyException();
            return;
        }
        assertThatThrownBy(() -> new Binder().setRequestingSid(true))
                .isInstanceOf(BinderException.class)
                .hasMessageContaining("no security context");
    }
}
