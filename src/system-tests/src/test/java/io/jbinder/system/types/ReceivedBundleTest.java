package io.jbinder.system.types;

import static io.jbinder.system.types.Exchange.call;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Binder;
import io.jbinder.Bundle;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.SharedMemory;
import io.jbinder.system.support.Lab;
import java.lang.foreign.Arena;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReceivedBundleTest {
    @RegisterExtension
    final Lab lab = new Lab();

    /** In Android 10's format the whole bundle is kept unread; in that of 14, only the unknown value. */
    @ParameterizedTest
    @ValueSource(strings = {"a14", "a10"})
    void aBundleOutlivesItsTransactionWithItsBindersAndMemory(String release) throws Exception {
        lab.androidManager(release);
        ProcessState client = lab.open();
        client.startThreadPool();
        AtomicReference<Bundle> kept = new AtomicReference<>();
        IBinder service = Exchange.serve(lab, client, (data, reply) -> {
            if (kept.get() == null) kept.set(data.readBundle());
            else reply.writeBundle(kept.get());
        });
        Binder token = new Binder();
        try (SharedMemory memory = SharedMemory.create("shared", 4096);
                Arena arena = Arena.ofConfined()) {
            Bundle sent = new Bundle();
            sent.putParcelable("count", new Count(5));
            sent.putBinder("token", token);
            sent.putParcelable("memory", memory);
            call(service, 1, data -> data.writeBundle(sent), Parcel::dataSize);

            Bundle returned = call(service, 1, _ -> {}, Parcel::readBundle);
            assertThat(returned.getParcelable("count", Count.class)).isEqualTo(new Count(5));
            assertThat(returned.getBinder("token")).isSameAs(token);
            returned.getParcelable("memory", SharedMemory.class).close();

            kept.get().expect(Count.class);
            try (SharedMemory theirs = kept.get().getParcelable("memory", SharedMemory.class)) {
                theirs.mapReadWrite(arena).set(JAVA_INT, 8, 42);
            }
            assertThat(memory.mapReadOnly(arena).get(JAVA_INT, 8)).isEqualTo(42);
        }
    }
}
