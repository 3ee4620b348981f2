package io.jbinder.system.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.ServiceSpecificException;
import io.jbinder.system.interop.Interop.Method;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Calls to the C++ service that are the same on our own driver and through adb. */
abstract class CppServiceContract {
    IBinder cppService;

    @Test
    void values() throws Exception {
        Method.VALUES.call(cppService, Values::write, reply -> {
            Values.expect(reply);
            return reply;
        });
    }

    @Test
    void binders() throws Exception {
        for (IBinder sent : Arrays.asList(null, new Binder(), cppService)) {
            Method.ECHO_BINDER.call(cppService, data -> data.writeStrongBinder(sent), reply -> {
                assertThat(reply.readStrongBinder()).isSameAs(sent);
                assertThat(reply.readBoolean()).as("came home").isEqualTo(sent == cppService);
                return reply;
            });
        }
    }

    @Test
    void pipes() throws Exception {
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        try (ParcelFileDescriptor out = pipe[1]) {
            Method.FILL_PIPE.call(cppService, data -> data.writeFileDescriptor(out));
        }
        assertThat(Interop.readToEnd(pipe[0])).isEqualTo(Interop.PIPE_TEXT);

        ParcelFileDescriptor opened = Method.OPEN_PIPE.call(
                cppService, data -> {}, reply -> reply.readTypedObject(ParcelFileDescriptor.CREATOR));
        assertThat(Interop.readToEnd(opened)).isEqualTo(Interop.PIPE_TEXT);
    }

    @Test
    void exceptions() {
        for (int code : List.of(-1, -2, -3, -4, -5, -7)) {
            assertThatThrownBy(() -> Method.THROW.call(cppService, data -> data.writeInt(code)))
                    .isExactlyInstanceOf(Interop.exception(code).getClass())
                    .hasMessage("asked for");
        }
        assertThatExceptionOfType(ServiceSpecificException.class)
                .isThrownBy(() -> Method.THROW.call(cppService, data -> data.writeInt(-8)))
                .matches(failure -> failure.errorCode == 42)
                .withMessage("asked for");
    }

    @Test
    void large() throws Exception {
        byte[] sent = new byte[900_000];
        new Random(1).nextBytes(sent);
        byte[] returned = Method.REVERSE.call(cppService, data -> data.writeByteArray(sent), Parcel::createByteArray);
        assertThat(Arrays.mismatch(returned, Interop.reversed(sent))).isEqualTo(-1);
    }

    @Test
    void inPlace() throws Exception {
        byte[] sent = new byte[70_001];
        new Random(2).nextBytes(sent);
        byte[] returned = Method.REVERSE.call(
                cppService,
                data -> data.writeInPlace(sent.length).asByteBuffer().put(sent),
                reply -> reply.readInPlace().toArray(ValueLayout.JAVA_BYTE));
        assertThat(Arrays.mismatch(returned, Interop.reversed(sent))).isEqualTo(-1);
    }
}
