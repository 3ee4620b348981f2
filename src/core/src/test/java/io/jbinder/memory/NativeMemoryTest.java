package io.jbinder.memory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Parcel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;

/** Closing a parcel gives its memory back, in a JVM that no library can make collect garbage. */
class NativeMemoryTest {
    @Test
    void closedParcelsDoNotWaitForACollection() throws Exception {
        Process child = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "--enable-native-access=ALL-UNNAMED",
                        "-Xmx256m",
                        "-Xms256m",
                        "-XX:+AlwaysPreTouch",
                        "-XX:+DisableExplicitGC",
                        "-XX:+UseSerialGC",
                        "-cp",
                        System.getProperty("java.class.path"),
                        NativeMemoryTest.class.getName())
                .redirectErrorStream(true)
                .start();
        String output = new String(child.getInputStream().readAllBytes(), UTF_8);

        assertThat(child.waitFor()).as(output).isZero();
        // Each of the patterns fills over 300 MB in all.
        assertThat(Integer.parseInt(output.strip()))
                .as("growth of the resident KiB")
                .isLessThan(100 * 1024);
    }

    public static void main(String[] args) throws Exception {
        int before = peakResident();
        try (ExecutorService other = Executors.newSingleThreadExecutor()) {
            for (int i = 0; i < 1200; i++) other.submit(fill(1, 300_000)).get();
            for (int i = 0; i < 150; i++) fill(8, 600_000).run();
            for (int i = 0; i < 50; i++) fill(1000, 7_000).run();
            for (int i = 0; i < 50; i++) other.submit(fill(1000, 7_000)).get();
            for (int i = 0; i < 20; i++) fill(1, 20_000_000).run();
        }
        System.out.println(peakResident() - before);
    }

    private static final byte[] BYTES = new byte[20_000_000];

    /** Returns what closes them. */
    private static Runnable fill(int parcels, int bytes) {
        List<Parcel> open = new ArrayList<>();
        for (int i = 0; i < parcels; i++) {
            open.add(Parcel.obtain());
            open.getLast().writeByteArray(BYTES, 0, bytes);
        }
        return () -> open.forEach(Parcel::close);
    }

    private static int peakResident() throws IOException {
        return Integer.parseInt(
                Files.readString(Path.of("/proc/self/status")).replaceFirst("(?s).*VmHWM:\\s*(\\d+).*", "$1"));
    }
}
