package io.jbinder.hidl;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.BadParcelableException;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RemoteException;
import io.jbinder.driver.BufferObject;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The forms that only Android's own code sends, and the rules for a parcel's user. */
class HwParcelTest {
    private final HwParcel parcel = new HwParcel();

    @AfterEach
    void close() {
        parcel.close();
    }

    @Test
    void theTokenHasNoLengthAndSmallValuesNoSign() {
        parcel.writeInterfaceToken("abcd");
        parcel.writeInt8((byte) -1);
        parcel.writeInt16((short) -1);
        assertThat(HexFormat.of().formatHex(parcel.payload.copyOfBytes()))
                .isEqualTo("6162636400000000ff000000ffff0000");
        parcel.rewind();
        assertThatThrownBy(() -> parcel.enforceInterface("abc")).isInstanceOf(SecurityException.class);
    }

    @Test
    void anEmptyVectorsChildMayBeUnlistedButThenHasNoAddress() {
        for (long address : new long[] {0, 0x1000}) {
            parcel.writeBuffer(new HwBlob(16));
            BufferObject.put(parcel.payload.put(BufferObject.SIZE), address, 0, 0, 0);
            parcel.writeString("next");
        }
        parcel.rewind();
        assertThat(parcel.readInt32Vector()).isEmpty();
        assertThat(parcel.readString()).isEqualTo("next");
        assertThatThrownBy(parcel::readInt32Vector).isInstanceOf(BadParcelableException.class);
    }

    @Test
    void aStringIsFoundOutOfTurnAndNeedNotBeUtf8() {
        HwBlob text = new HwBlob(2);
        text.putInt8(0, (byte) 0xff);
        HwBlob pair = new HwBlob(32);
        pair.putVector(0, 1, text);
        pair.putString(16, "second");
        parcel.writeBuffer(pair);
        parcel.rewind();

        HwBlob read = parcel.readBuffer(32);
        assertThat(read.getString(16)).isEqualTo("second");
        String first = read.getString(0);
        assertThat(first).isEqualTo("\ufffd");
        parcel.readEmbeddedBuffer(first.getBytes(UTF_8).length + 1, read.handle(), 0, false);
        assertThat(parcel.readEmbeddedString(read, 16)).isEqualTo("second");
    }

    @Test
    void aBlobEndsAtItsSizeAndWithItsParcel() {
        parcel.writeBuffer(new HwBlob(6));
        parcel.rewind();
        HwBlob read = parcel.readBuffer(6);
        assertThat(read.getInt16(4)).isZero();
        assertThatThrownBy(() -> read.getInt32(4)).isInstanceOf(BadParcelableException.class);
        assertThatThrownBy(() -> read.putInt8(0, (byte) 1)).isInstanceOf(IllegalStateException.class);
        parcel.close();
        assertThatThrownBy(() -> read.getInt8(0)).hasMessageContaining("closed");
    }

    @Test
    void aFailureStatusCarriesItsMessage() {
        for (int word : new int[] {-3, 3, 'n' | 'o' << 16, '\n'}) parcel.writeInt32(word);
        parcel.rewind();
        assertThatThrownBy(parcel::verifySuccess)
                .isInstanceOf(RemoteException.class)
                .hasMessage("The service failed with exception -3: no?");
    }

    @Test
    void theLibraryAnswersIBaseAndKeepsNoDescriptor() throws Exception {
        HwBinder object = new HwBinder("a@1.1::IA", "a@1.0::IA") {
            @Override
            protected void onTransact(int code, HwParcel request, HwParcel reply, int flags) {}

            @Override
            protected void onDebug(ParcelFileDescriptor file, List<String> options) {
                try (OutputStream out = new ParcelFileDescriptor.AutoCloseOutputStream(file)) {
                    out.write(options.toString().getBytes(UTF_8));
                } catch (IOException failure) {
                    throw new UncheckedIOException(failure);
                }
            }
        };
        assertThat(object.interfaceDescriptor()).isEqualTo("a@1.1::IA");
        assertThat(object.getHashChain()).containsExactly(new byte[32], new byte[32], new byte[32]);
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        try (NativeHandle out = new NativeHandle(pipe[1])) {
            object.debug(out, List.of("-a", "b"));
        }
        try (InputStream in = new ParcelFileDescriptor.AutoCloseInputStream(pipe[0])) {
            assertThat(in).hasContent("[-a, b]");
        }
    }

    @Test
    void randomInputIsRefusedCleanly() {
        Random random = new Random(1);
        for (int i = 0; i < 3000; i++) {
            byte[] input = new byte[random.nextInt(400)];
            for (int at = 0; at < input.length; at++) input[at] = (byte) random.nextInt(random.nextBoolean() ? 3 : 20);
            HwParcelFuzzer.fuzzerTestOneInput(input);
        }
    }
}
