package io.jbinder.values;

import static io.jbinder.values.Parcels.descriptorsOf;
import static io.jbinder.values.Parcels.nameOf;
import static io.jbinder.values.Parcels.pass;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.ParcelFileDescriptor.AutoCloseInputStream;
import io.jbinder.ParcelFileDescriptor.FileDescriptorDetachedException;
import io.jbinder.Parcelable;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Descriptors as hand-written Android code uses them. */
class PortedDescriptorsTest {
    @Test
    void aStreamOnTheDescriptorLeavesItOpenAndClosesWithIt() throws IOException {
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        String name = nameOf(pipe[0]);
        try (FileOutputStream out = new FileOutputStream(pipe[1].getFileDescriptor())) {
            out.write(1);
        }
        FileDescriptor again = pipe[1].getFileDescriptor();
        assertThat(pipe[1].getFileDescriptor()).isSameAs(again);
        new FileOutputStream(again).write(2);
        pipe[1].close();
        assertThat(again.valid()).isFalse();
        assertThat(pipe[1].getFileDescriptor().valid()).isFalse();

        FileInputStream in = new FileInputStream(pipe[0].getFileDescriptor());
        assertThat(new int[] {in.read(), in.read(), in.read()}).containsExactly(1, 2, -1);
        ParcelFileDescriptor.adoptFd(pipe[0].detachFd()).close();
        assertThat(descriptorsOf(name)).isZero();
    }

    @Test
    void aStreamsDescriptorCanBeSent(@TempDir Path folder) throws IOException {
        FileDescriptor descriptor;
        ParcelFileDescriptor received;
        try (FileInputStream in = new FileInputStream(
                Files.writeString(folder.resolve("file"), "abc").toFile())) {
            assertThat(in.read()).isEqualTo('a');
            descriptor = in.getFD();
            received = pass("14", p -> p.writeFileDescriptor(descriptor), Parcel::readFileDescriptor);
        }
        assertThat(new AutoCloseInputStream(received)).hasContent("bc");
        received.close();
        assertThatIOException()
                .isThrownBy(() -> ParcelFileDescriptor.dup(descriptor))
                .withMessageContaining("closed");
    }

    @Test
    void anErrorReachesTheReaderAtTheEnd() throws IOException {
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createReliablePipe();
        ParcelFileDescriptor writer = handOver(pipe[1]);
        pipe[0].checkError();
        new FileOutputStream(writer.getFileDescriptor()).write(5);
        writer.closeWithError("é".repeat(2000));
        try (var in = new AutoCloseInputStream(pipe[0])) {
            assertThat(in.read()).isEqualTo(5);
            assertThatIOException().isThrownBy(in::read).withMessage("Remote error: " + "é".repeat(510));
        }
        assertThat(pipe[0].canDetectErrors()).isFalse();
        assertThatIOException().isThrownBy(pipe[0]::checkError);
    }

    @Test
    void eachWayOfGoingIsToldApart() throws IOException {
        ParcelFileDescriptor[] closed = ParcelFileDescriptor.createReliableSocketPair();
        closed[1].close();
        try (var in = new AutoCloseInputStream(closed[0])) {
            assertThat(in.read()).isEqualTo(-1);
        }

        ParcelFileDescriptor[] detached = ParcelFileDescriptor.createReliablePipe();
        ParcelFileDescriptor.adoptFd(detached[0].detachFd()).close();
        assertThatThrownBy(detached[1]::checkError).isInstanceOf(FileDescriptorDetachedException.class);
        detached[1].close();

        ParcelFileDescriptor[] dropped = ParcelFileDescriptor.createReliablePipe();
        try (Parcel neverRead = Parcel.obtain()) {
            dropped[1].writeToParcel(neverRead, Parcelable.PARCELABLE_WRITE_RETURN_VALUE);
        }
        assertThatIOException().isThrownBy(dropped[0]::checkError).withMessageContaining("died");
        dropped[0].close();
    }

    private static ParcelFileDescriptor handOver(ParcelFileDescriptor end) {
        return pass(
                "14",
                p -> end.writeToParcel(p, Parcelable.PARCELABLE_WRITE_RETURN_VALUE),
                ParcelFileDescriptor.CREATOR::createFromParcel);
    }
}
