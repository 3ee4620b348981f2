package io.jbinder.invoke;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Parcel;
import io.jbinder.ServiceSpecificException;
import io.jbinder.WireFormat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Captured bytes, which are written here word by word. */
class DecodeTest {
    private static final String WHOLE = "{buyer=Ada, orders=[{item=tea, count=2, size=LARGE}],"
            + " till={binder=shop.IShop.ITill, handle=7}, note={fd=5}}";

    private static Interfaces shop;

    @BeforeAll
    static void open(@TempDir Path folder) throws IOException {
        shop = Shop.open(folder);
    }

    static byte[] bytes(WireFormat format, Consumer<Parcel> writer) {
        try (Parcel parcel = Parcel.obtain(format)) {
            writer.accept(parcel);
            return parcel.marshall();
        }
    }

    static void words(Parcel parcel, int... words) {
        for (int word : words) parcel.writeInt(word);
    }

    private static byte[] order(String release) {
        return bytes(WireFormat.parse(release), parcel -> {
            parcel.writeInterfaceToken(Shop.NAME);
            parcel.writeString("Ada");
            words(parcel, 1, 1, 24);
            parcel.writeString("tea");
            words(parcel, 2, 2);
            words(parcel, 0x73682a85, 0, 7, 0, 0, 0);
            if (Integer.parseInt(release) > 10) words(parcel, 12);
            words(parcel, 1, 0, 0x66642a85, 0, 5, 0, 0, 0);
        });
    }

    private static Decoded decode(byte[] captured, int size) {
        return shop.decodeRequest(Shop.NAME, 1, new RawParcel(captured, size, WireFormat.DEFAULT));
    }

    @ParameterizedTest
    @ValueSource(strings = {"9", "10", "11", "14"})
    void aRequestHasItsArgumentsByName(String release) {
        byte[] bytes = order(release);
        RawParcel raw = new RawParcel(bytes, bytes.length, WireFormat.parse(release));
        assertThat(raw.token()).isEqualTo(Shop.NAME);
        Decoded request = shop.decodeRequest(Shop.NAME, 1, raw);
        assertThat(request.fields()).hasToString(WHOLE);
        assertThat(request.problem()).isNull();
    }

    @Test
    void whatWasCutOffIsMarkedAndWhatCameBeforeIsKept() {
        byte[] whole = order("14");
        for (int length = 0; length < whole.length; length++) {
            Decoded request = decode(Arrays.copyOf(whole, length), whole.length);
            assertThat(request.problem()).as("%d bytes", length).isEqualTo("cut off");
            String shown = request.fields().toString();
            int end = shown.contains("{cutOff") ? shown.indexOf("{cutOff") : 1;
            assertThat(WHOLE).startsWith(shown.substring(0, end));
        }
        assertThat(decode(Arrays.copyOf(whole, 80), whole.length).fields())
                .hasToString("{buyer=Ada, orders=[{item=tea, count=2, size={cutOff=true}}],"
                        + " till={cutOff=true}, note={cutOff=true}}");
    }

    @Test
    void aRequestOfAnotherVersionSaysWhatIsLeftOver() {
        byte[] longer = Arrays.copyOf(order("14"), order("14").length + 8);
        assertThat(decode(longer, longer.length).problem()).isEqualTo("8 bytes are left over");
    }

    @Test
    void damagedBytesNeverThrow() {
        Random random = new Random(1);
        int marked = 0;
        for (int i = 0; i < 5000; i++) {
            byte[] bytes = order("14");
            for (int j = 0; j < 3; j++) bytes[40 + random.nextInt(bytes.length - 40)] = (byte) random.nextInt();
            if (decode(bytes, bytes.length).fields().toString().contains("{unreadable=")) marked++;
        }
        assertThat(marked).isGreaterThan(1000);
    }

    @Test
    void aReplyHasItsResultOrItsException() {
        byte[] result = bytes(WireFormat.DEFAULT, parcel -> words(parcel, 0, 42));
        assertThat(shop.decodeReply(Shop.NAME, 1, new RawParcel(result, 8, WireFormat.DEFAULT)))
                .isEqualTo(new Decoded(Map.of("result", 42), null));
        assertThat(shop.decodeReply("any.IThing", 0xffffff, new RawParcel(result, 8, WireFormat.DEFAULT)))
                .isEqualTo(new Decoded(Map.of("result", 42), null));
        byte[] thrown =
                bytes(WireFormat.DEFAULT, parcel -> parcel.writeException(new ServiceSpecificException(4, "no")));
        assertThat(shop.decodeReply(Shop.NAME, 1, new RawParcel(thrown, thrown.length, WireFormat.DEFAULT))
                        .fields())
                .isEqualTo(Map.of("exception", new Thrown("ServiceSpecificException", "no", 4)));
        assertThat(shop.decodeReply(
                                Shop.NAME,
                                1,
                                new RawParcel(Arrays.copyOf(thrown, 12), thrown.length, WireFormat.DEFAULT))
                        .problem())
                .isEqualTo("cut off");
        assertThat(shop.decodeReply(Shop.NAME, 99, new RawParcel(result, 8, WireFormat.DEFAULT)))
                .isNull();
        assertThat(shop.method("../../etc/passwd", 1)).isNull();
    }
}
