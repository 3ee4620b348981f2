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
    private static String run(Class<?> main, String... options) throws Exception {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--enable-native-access=ALL-UNNAMED",
                "-XX:+UseSerialGC"));
        command.addAll(List.of(options));
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        Process child = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(child.getInputStream().readAllBytes(), UTF_8);
        assertThat(child.waitFor()).as(output).isZero();
        return output;
    }

    /** A service's first reply may have to be a failure for lack of heap, and that closes parcels. */
    @Test
    void theFirstCloseOfAJvmTakesNoHeap() throws Exception {
        assertThat(run(FirstClose.class, "-Xmx8m", "-XX:-UseTLAB")).isEqualTo("closed\n");
    }

    static final class FirstClose {
        private static Object[] hoard;

        public static void main(String[] args) {
            Parcel parcel = Parcel.obtain();
            parcel.writeInt(1);
            for (int size = 1 << 15; size > 0; size /= 8) {
                try {
                    while (true) {
                        Object[] more = new Object[size];
                        more[0] = hoard;
                        hoard = more;
                    }
                } catch (OutOfMemoryError full) {
                    // Go on with smaller pieces.
                }
            }
            try {
                parcel.close();
            } finally {
                hoard = null;
            }
            System.out.println("closed");
        }
    }

    @Test
    void closedParcelsDoNotWaitForACollection() throws Exception {
        String output =
                run(NativeMemoryTest.class, "-Xmx256m", "-Xms256m", "-XX:+AlwaysPreTouch", "-XX:+DisableExplicitGC");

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
