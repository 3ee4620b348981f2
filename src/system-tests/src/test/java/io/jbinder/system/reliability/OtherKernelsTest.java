package io.jbinder.system.reliability;

import static io.jbinder.system.reliability.Calls.call;
import static io.jbinder.system.reliability.Calls.result;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.jbinder.Binder;
import io.jbinder.BinderException;
import io.jbinder.BinderException.Reason;
import io.jbinder.IBinder;
import io.jbinder.OnewaySpaceFullException;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.ProcessState;
import io.jbinder.TransactionTooLargeException;
import io.jbinder.system.support.Seccomp;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** The real driver, with one ioctl taken away by a seccomp filter on the calling thread. */
class OtherKernelsTest extends Fixture {
    private static final int VERSION = 0xc0046209;
    private static final int SET_CONTEXT_MGR_EXT = 0x4018620d;
    private static final int ENABLE_ONEWAY_SPAM_DETECTION = 0x40046210;
    private static final int GET_EXTENDED_ERROR = 0xc00c6211;
    private static final int EINVAL = 22;

    private static <T> T answering(int ioctl, int errno, Callable<T> work) throws Exception {
        return result(Calls.start(Calls.platform(), () -> {
            Seccomp.failIoctl(ioctl, errno);
            return work.call();
        }));
    }

    @Test
    void anotherProtocolIsRefusedWithBothNumbers() {
        // With errno 0 the ioctl succeeds without writing, which reads as version 0.
        assertThatThrownBy(() -> answering(VERSION, 0, lab::open))
                .cause()
                .isInstanceOfSatisfying(
                        BinderException.class,
                        failure -> assertThat(failure.reason()).isEqualTo(Reason.WRONG_VERSION))
                .hasMessageMatching("(?s).* 0\\b.* 8\\b.*");
    }

    @Test
    void withoutSpamReportsADeviceOpensUnlessTheyAreAskedFor() throws Exception {
        ProcessState process = answering(ENABLE_ONEWAY_SPAM_DETECTION, EINVAL, lab::open);
        assertThat(process.getContextObject().pingBinder()).isTrue();

        assertThatThrownBy(() -> answering(
                        ENABLE_ONEWAY_SPAM_DETECTION,
                        EINVAL,
                        () -> lab.open(options().onewaySpamListener(target -> {}))))
                .cause()
                .hasMessageContaining("5.13");
    }

    @Test
    void withoutExtendedErrorsALargeCallIsStillCalledTooLarge() {
        IBinder service = serve((code, data, reply) -> {});
        assertThatThrownBy(() -> answering(GET_EXTENDED_ERROR, EINVAL, () -> {
                    call(service, 1, data -> data.writeByteArray(new byte[2 << 20]));
                    return null;
                }))
                .cause()
                .isInstanceOf(TransactionTooLargeException.class)
                .hasMessageContaining("inferred");
    }

    @Test
    void withExtendedErrorsThatAreAlwaysZeroALargeCallIsNotBlamedOnOpenFiles() throws Exception {
        IBinder service = serve((code, data, reply) -> {});
        try (var file = ParcelFileDescriptor.open(Path.of("/dev/null"), ParcelFileDescriptor.MODE_READ_ONLY)) {
            for (boolean withFile : new boolean[] {false, true}) {
                // With errno 0 the answer stays all zeros, as on the Rust driver before Linux 7.2.
                assertThatThrownBy(() -> answering(GET_EXTENDED_ERROR, 0, () -> {
                            call(service, 1, data -> {
                                if (withFile) file.writeToParcel(data, 0);
                                data.writeByteArray(new byte[2 << 20]);
                            });
                            return null;
                        }))
                        .cause()
                        .isInstanceOf(TransactionTooLargeException.class);
            }
        }
    }

    @Test
    void withoutExtendedErrorsAFullOnewaySpaceIsNamedAsTheLikelyCause() {
        server = lab.open(options().mappingSize(64 * 1024));
        client = lab.open(options().onewaySpamListener(target -> {}));
        CountDownLatch unstuck = new CountDownLatch(1);
        IBinder service = serve((code, data, reply) -> Calls.await(unstuck));

        Throwable failure = catchThrowable(() -> answering(GET_EXTENDED_ERROR, EINVAL, () -> {
            for (int i = 0; i < 100; i++) Calls.post(service, 1, data -> data.writeByteArray(new byte[1000]));
            return null;
        }));
        unstuck.countDown();

        assertThat(failure)
                .cause()
                .isInstanceOf(OnewaySpaceFullException.class)
                .hasMessageContainingAll("inferred", "no room")
                .hasMessageNotContaining("files");
    }

    @Test
    void withoutExtendedErrorsALargeReplyIsBlamedBeforeOpenFiles() {
        IBinder service = serve((code, data, reply) -> reply.writeByteArray(new byte[2 << 20]));
        assertThatThrownBy(() -> answering(GET_EXTENDED_ERROR, EINVAL, () -> Calls.callInt(service, 1, 0)))
                .hasMessageMatching(".*inferred.*no room.*less likely.*files.*");
    }

    @Test
    void aManagerWithoutAnIdOfItsOwnIsReached() throws Exception {
        Path device = lab.newDevice();
        ProcessState process = lab.open(device, options());
        AtomicInteger called = new AtomicInteger();
        Binder object = Calls.binder((code, data, reply) -> called.set(code));
        answering(SET_CONTEXT_MGR_EXT, EINVAL, () -> {
            process.becomeContextManager(object);
            return null;
        });
        process.startThreadPool();

        lab.on(device).peer("a14", "service", "list").waitFor();

        assertThat(called).as("the code of listServices").hasValue(4);
    }
}
