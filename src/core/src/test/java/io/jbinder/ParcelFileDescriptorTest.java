package io.jbinder;

import static io.jbinder.ParcelFileDescriptor.MODE_CREATE;
import static io.jbinder.ParcelFileDescriptor.MODE_READ_ONLY;
import static io.jbinder.ParcelFileDescriptor.MODE_READ_WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.ParcelFileDescriptor.AutoCloseInputStream;
import java.io.FileNotFoundException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ParcelFileDescriptorTest {
    @TempDir
    Path folder;

    @Test
    void aChannelWritesSeeksAndTruncates() throws Exception {
        byte[] content = new byte[200_000];
        new Random(1).nextBytes(content);
        Path path = folder.resolve("file");
        ParcelFileDescriptor file = ParcelFileDescriptor.open(path, MODE_READ_WRITE | MODE_CREATE);
        SeekableByteChannel channel = file.channel();
        channel.write(ByteBuffer.wrap(content));
        assertThat(Files.readAllBytes(path)).isEqualTo(content);
        assertThat(file.getStatSize()).isEqualTo(content.length);

        assertThat(channel.truncate(10).position()).isEqualTo(10);
        ByteBuffer tail = ByteBuffer.allocateDirect(8);
        assertThat(channel.position(9).read(tail)).isEqualTo(1);
        assertThat(tail.get(0)).isEqualTo(content[9]);
        assertThat(channel.read(tail)).isEqualTo(-1);

        channel.close();
        assertThatThrownBy(() -> channel.read(tail)).isInstanceOf(ClosedChannelException.class);
        assertThatThrownBy(file::getFd).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void aMissingFileIsNamed() {
        assertThatThrownBy(() -> ParcelFileDescriptor.open(folder.resolve("absent"), MODE_READ_ONLY))
                .isInstanceOf(FileNotFoundException.class)
                .hasMessageContainingAll("absent", "errno 2");
    }

    @Test
    void aDetachedNumberSurvivesTheParcelThatSharedIt() throws Exception {
        Path path = Files.write(folder.resolve("file"), new byte[] {5});
        ParcelFileDescriptor file = ParcelFileDescriptor.open(path, MODE_READ_ONLY);
        int detached;
        try (Parcel parcel = Parcel.obtain()) {
            parcel.writeFileDescriptor(file);
            detached = file.detachFd();
        }
        file.close();
        try (var in = new AutoCloseInputStream(ParcelFileDescriptor.adoptFd(detached))) {
            assertThat(in.readAllBytes()).containsExactly(5);
        }
    }
}
