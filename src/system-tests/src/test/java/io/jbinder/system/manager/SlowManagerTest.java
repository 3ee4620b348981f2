package io.jbinder.system.manager;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Binder;
import io.jbinder.BinderStatusException;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.system.support.Lab;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("slow")
class SlowManagerTest {
    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void aShortWaitGivesNullThoughTheProbesTakeSeconds() {
        lab.java(SlowManager.class).awaitLine("ready");

        assertThat(lab.open().serviceManager().waitForService("absent", Duration.ofMillis(1)))
                .isNull();
    }

    /** An empty manager of Android 10, whose first answers take two seconds each. */
    static final class SlowManager extends Binder {
        private final AtomicInteger requests = new AtomicInteger();

        public static void main(String[] args) {
            ProcessState.self().becomeContextManager(new SlowManager());
            System.out.println("ready");
            ProcessState.self().joinThreadPool();
        }

        @Override
        protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws BinderStatusException {
            if (requests.incrementAndGet() <= 3) LockSupport.parkNanos(2_000_000_000L);
            if (code > LAST_CALL_TRANSACTION) throw new BinderStatusException(BinderStatusException.PERMISSION_DENIED);
            reply.writeInt(0);
            return true;
        }
    }
}
