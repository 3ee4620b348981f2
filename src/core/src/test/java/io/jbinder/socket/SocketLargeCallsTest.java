package io.jbinder.socket;

import static io.jbinder.socket.Calls.call;
import static io.jbinder.socket.Calls.echo;
import static io.jbinder.socket.Calls.service;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Large parcels go to the socket from their own memory, and arrive in memory that the connection gives up. */
class SocketLargeCallsTest extends SocketTest {
    /** The largest is more than a socket takes at once. */
    private static final int[] SIZES = {16_376, 16_380, 20_001, 65_536, 65_536, 600_000, 600_000, 40_000, 4};

    private static byte[] bytes(int index) {
        byte[] bytes = new byte[SIZES[index]];
        new Random(index).nextBytes(bytes);
        return bytes;
    }

    @ParameterizedTest
    @EnumSource
    void openRepliesKeepTheirBytesWhileOthersArrive(Kind kind) throws Exception {
        IBinder root = start(kind, echo());
        List<Parcel> replies = new ArrayList<>();
        for (int i = 0; i < SIZES.length; i++) {
            try (Parcel data = Parcel.obtain(root)) {
                data.writeByteArray(bytes(i));
                replies.add(keep(Parcel.obtain()));
                root.transact(1, data, replies.getLast(), 0);
            }
            assertThat(echo(root, bytes(0))).isEqualTo(bytes(0));
        }
        client.close();
        for (int i = 0; i < SIZES.length; i++)
            assertThat(replies.get(i).createByteArray()).isEqualTo(bytes(i));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void aBinderTravelsBehindManyBytes(int version) throws Exception {
        connecting.maxVersion(version);
        IBinder root = start(service((data, reply) -> {
            reply.writeByteArray(data.createByteArray());
            reply.writeStrongBinder(data.readStrongBinder());
        }));
        Binder own = new Binder();
        IBinder returned = call(
                root,
                data -> {
                    data.writeByteArray(bytes(3));
                    data.writeStrongBinder(own);
                },
                reply -> {
                    assertThat(reply.createByteArray()).isEqualTo(bytes(3));
                    return reply.readStrongBinder();
                });
        assertThat(returned).isSameAs(own);
    }
}
