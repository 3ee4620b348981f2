package io.jbinder.socket;

import static io.jbinder.socket.Calls.service;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.Bundle;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.WireFormat;
import io.jbinder.socket.Calls.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** A parcel that was obtained without its target arrives as one that was obtained for it, or not at all. */
class ConvertedParcelsTest extends SocketTest {
    private final AtomicInteger calls = new AtomicInteger();

    /** Answers with each plain word of the request, and -7 for each word of an object. */
    private IBinder mirror() throws Exception {
        serving.passDescriptors(true);
        connecting.passDescriptors(true);
        return start(service((data, reply) -> {
            calls.incrementAndGet();
            int[] words = new int[data.dataSize() / 4];
            for (int i = 0; i < words.length; i++) {
                data.setDataPosition(4 * i);
                words[i] = data.hasBinders(4 * i, 4) || data.hasFileDescriptors(4 * i, 4) ? -7 : data.readInt();
            }
            reply.writeIntArray(words);
        }));
    }

    private static int[] send(IBinder target, Parcel data, Writer writer) throws Exception {
        try (data;
                Parcel reply = Parcel.obtain()) {
            writer.write(data);
            target.transact(1, data, reply, 0);
            return reply.createIntArray();
        }
    }

    private static Object value(Random random, int depth, List<Object> leaves) {
        if (depth == 0 || random.nextInt(3) == 0) return leaves.get(random.nextInt(leaves.size()));
        List<Object> list = new ArrayList<>();
        for (int i = random.nextInt(4); i > 0; i--) list.add(value(random, depth - 1, leaves));
        if (random.nextBoolean()) return list;
        Bundle bundle = new Bundle();
        bundle.putBinder("none", null);
        bundle.putBinder("token", (IBinder) leaves.getFirst());
        bundle.putBundle("empty", new Bundle());
        list.add(random.nextInt(list.size() + 1), bundle);
        return list;
    }

    @Test
    void nestedValuesArriveWordForWord() throws Exception {
        IBinder root = mirror();
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        List<Object> leaves = Arrays.asList(new Binder(), root, keep(pipe[0]), keep(pipe[1]), null, 24, 28, "text");
        for (int seed = 0; seed < 300; seed++) {
            Random random = new Random(seed);
            Object value = value(random, 4, leaves);
            boolean hasToken = random.nextBoolean();
            Writer writer = data -> {
                if (hasToken) data.writeInterfaceToken("test.IService");
                data.writeStrongBinder(null);
                data.writeValue(value);
                data.writeInt(5);
            };
            assertThat(send(root, Parcel.obtain(), writer))
                    .as("seed %d", seed)
                    .isEqualTo(send(root, Parcel.obtain(root), writer));
        }
    }

    @Test
    void theParcelItselfStaysAsItIs() throws Exception {
        IBinder root = mirror();
        try (Parcel data = Parcel.obtain()) {
            data.writeInterfaceToken("test.IService");
            data.writeStrongBinder(root);
            data.setDataPosition(0);
            root.transact(1, data, null, 0);
            root.transact(1, data, null, 0);
            data.enforceInterface("test.IService");
            assertThat(data.readStrongBinder()).isSameAs(root);
            assertThat(calls).hasValue(2);
        }
    }

    @Test
    void anotherReleaseIsReachedOnlyIfNoneWasNamedAndTheValuesAreAlike() throws Exception {
        connecting.format(WireFormat.parse("16"));
        IBinder root = mirror();
        Writer token = data -> data.writeInterfaceToken("test.IService");
        assertThat(send(root, Parcel.obtain(), token)).isEqualTo(send(root, Parcel.obtain(root), token));
        assertThatThrownBy(() -> send(root, Parcel.obtain(WireFormat.parse("10")), token))
                .hasMessageContaining("interface token was written for Android 10");
        assertThatThrownBy(() -> send(root, Parcel.obtain(), data -> {
                    token.write(data);
                    data.writeValue(List.of(1));
                }))
                .hasMessageContaining("tagged value or bundle was written for Android 14");
    }

    @Test
    void whatCannotBeConvertedExactlyIsNotSent() throws Exception {
        IBinder root = mirror();
        Writer distanceBack = data -> {
            int first = data.dataPosition();
            data.writeStrongBinder(root);
            data.writeInt(data.dataPosition() - first);
        };
        Writer lengthInWords = data -> {
            data.writeInt(0);
            data.writeStrongBinder(null);
            data.setDataPosition(0);
            data.writeInt(data.dataSize() / 4);
        };
        Writer appended = data -> {
            try (Parcel part = Parcel.obtain()) {
                part.writeStrongBinder(null);
                data.writeInt(part.dataSize());
                data.appendFrom(part, 0, part.dataSize());
            }
        };
        Writer cut = data -> {
            data.writeInt(0);
            data.writeStrongBinder(null);
            data.setDataSize(4);
        };
        for (Writer writer : List.of(distanceBack, lengthInWords, appended, cut)) {
            assertThatThrownBy(() -> send(root, Parcel.obtain(), writer))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContainingAll("cannot be converted for a socket", "Parcel.obtain(target)");
        }
        assertThat(calls).hasValue(0);
    }
}
