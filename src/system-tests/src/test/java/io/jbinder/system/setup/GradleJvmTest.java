package io.jbinder.system.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** This JVM plays Gradle's daemon, and a script its worker. */
@Tag("host")
class GradleJvmTest {
    @Test
    void aWorkerReachesItsDaemonAndLosesNoLastWords(@TempDir Path folder) throws Exception {
        byte[] sent = new byte[100_000];
        new Random(1).nextBytes(sent);
        try (ServerSocket daemon = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                ServerSocket forAnotherWorker = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            Path worker = Files.writeString(folder.resolve("java"), """
                    #!/bin/bash
                    test -c /dev/binder && exec 3<>/dev/tcp/127.0.0.1/%d && head -c %d <&3 >&3 && exit 7
                    """.formatted(daemon.getLocalPort(), sent.length));
            assertThat(worker.toFile().setExecutable(true)).isTrue();
            FutureTask<byte[]> echoed = new FutureTask<>(() -> {
                try (Socket socket = daemon.accept()) {
                    socket.getOutputStream().write(sent);
                    return socket.getInputStream().readAllBytes();
                }
            });
            Thread.startVirtualThread(echoed);

            Outcome.runIn(folder, Outcome.CHECKOUT.resolve("src/with-binder/gradle-jvm"), worker, "Worker")
                    .expect(7);

            assertThat(echoed.get()).isEqualTo(sent);
            forAnotherWorker.setSoTimeout(1);
            assertThatThrownBy(forAnotherWorker::accept).isInstanceOf(SocketTimeoutException.class);
        }
    }
}
