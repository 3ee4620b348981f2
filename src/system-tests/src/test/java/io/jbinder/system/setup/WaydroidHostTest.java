package io.jbinder.system.setup;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.DeadObjectException;
import io.jbinder.ProcessState;
import io.jbinder.examples.waydroid.WaydroidHost;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Resources;
import io.jbinder.system.support.Wait;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The example daemon, against an Android side on libbinder that is killed with its manager in the middle of traffic. */
class WaydroidHostTest {
    @RegisterExtension
    final Lab lab = new Lab();

    private final Queue<String> shown = new ConcurrentLinkedQueue<>();
    private final List<String> printed = new ArrayList<>();
    private final List<String> launched = new ArrayList<>();
    private volatile boolean launching = true;

    @Test
    void itOutlivesAFewAndroids() throws Exception {
        outlive(3);
    }

    @Test
    @Tag("slow")
    void itOutlivesAHundredAndroids() throws Exception {
        outlive(100);
    }

    private void outlive(int lives) throws Exception {
        Set<Thread> threadsBefore = libraryThreads();
        ProcessState process = lab.open();
        WaydroidHost host = new WaydroidHost(process, shown::add);
        List<String> descriptors = Resources.descriptors();
        FutureTask<Object> launcher = new FutureTask<>(() -> launchApps(host, process));
        Thread.ofPlatform().daemon().start(launcher);

        for (int life = 0; life < lives; life++) runAndKill(host, life);

        launching = false;
        assertThat(Resources.descriptors()).containsExactlyInAnyOrderElementsOf(descriptors);
        lab.checkLeaks();
        assertThat(process.shutdown(Wait.PATIENCE)).isTrue();
        launcher.get();
        Wait.until("the library's threads have ended", () -> threadsBefore.containsAll(libraryThreads()));
        assertThat(starting("wrong", printed.stream())).isEmpty();
        assertThat(starting("Android", shown.stream()))
                .isEqualTo(IntStream.range(0, lives)
                        .mapToObj(life -> "Android " + life + " is up")
                        .toList());
        assertRanOnce(starting("notification", printed.stream()), starting("notification", shown.stream()), lives);
        assertRanOnce(launched, starting("launched", printed.stream()), lives);
    }

    private void runAndKill(WaydroidHost host, int life) {
        Child manager = lab.androidManager("a14");
        Child android = lab.cpp("a14", "waydroid", String.valueOf(life));
        android.awaitLine("launched");
        android.awaitLine("notification");
        host.invokeAction(life, "reply");
        android.awaitLine("action " + life + " reply");
        List<Child> both = List.of(manager, android);
        (life % 2 == 0 ? both : both.reversed()).forEach(Child::kill);
        printed.addAll(android.output().lines().toList());
    }

    private Object launchApps(WaydroidHost host, ProcessState process) throws Exception {
        for (int app = 0; launching; app++) {
            try {
                host.launch("app" + app);
                launched.add("launched app" + app);
            } catch (DeadObjectException killed) {
                // It may have run or not.
            }
            Thread.sleep(2);
            process.threadState().detach();
        }
        return null;
    }

    /** Each kill may come between the run of one call and its caller's hearing of it. */
    private static void assertRanOnce(List<String> accepted, List<String> ran, int kills) {
        Set<String> distinct = new HashSet<>(ran);
        assertThat(distinct.size()).isEqualTo(ran.size()).isBetween(kills, accepted.size() + kills);
        assertThat(accepted.stream().filter(call -> !distinct.contains(call))).isEmpty();
    }

    private static List<String> starting(String word, Stream<String> lines) {
        return lines.filter(line -> line.startsWith(word)).toList();
    }

    private static Set<Thread> libraryThreads() {
        Set<Thread> threads = new HashSet<>(Thread.getAllStackTraces().keySet());
        threads.removeIf(thread -> !thread.getName().startsWith("jbinder-"));
        return threads;
    }
}
