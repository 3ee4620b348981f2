package io.jbinder.system.reliability;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.ParcelFileDescriptor;
import io.jbinder.ProcessState;
import io.jbinder.WireFormat;
import io.jbinder.system.support.Books;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Resources;
import io.jbinder.system.support.Wait;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.management.JMException;
import javax.management.ObjectName;

/** What {@code scripts/soak} runs. Both ends are in this JVM, so one measurement covers client and service. */
final class Soak {
    private static final int THREADS = 8;
    private static final int VIRTUAL_THREADS = 2;
    /** Over 1.8 million calls, this is less than one byte for each. */
    private static final long ALLOWED_GROWTH_KIB = 1024;

    private final Lab lab;
    private final ProcessState client;
    private final List<SoakTraffic> traffic = new ArrayList<>();
    private final AtomicLong made = new AtomicLong();
    private final long start = System.nanoTime();
    private final long total;

    private record Counts(int nodes, int references, int deathLinks, int buffers, int descriptors, int mappings) {}

    private record Level(long heapKib, long nativeKib, int threadRecords, Counts counts) {}

    private Soak(Lab lab, ParcelFileDescriptor file, long total) {
        this.lab = lab;
        this.total = total;
        lab.ourManager(WireFormat.DEFAULT);
        ProcessState server = lab.open(ProcessState.builder().maxThreads(4));
        client = lab.open(ProcessState.builder().maxThreads(1));
        client.startThreadPool();
        for (int i = 0; i < THREADS; i++) {
            SoakTraffic each = new SoakTraffic(i, file);
            each.connectTo(Calls.connect(server, each.service, client));
            traffic.add(each);
        }
    }

    public static void main(String[] args) throws Exception {
        try (Lab lab = new Lab();
                ParcelFileDescriptor file = ParcelFileDescriptor.fromFd(0)) {
            new Soak(lab, file, Long.parseLong(args[0])).run();
        }
        System.out.println("Passed: no call lost, repeated or reordered, and nothing grew.");
    }

    private void run() throws Exception {
        // Measuring loads classes, which must not count as growth.
        measure();
        callUpTo(total / 10);
        Level first = measure();
        System.out.println("After " + made + " calls: " + first);
        callUpTo(total);
        Level last = measure();
        System.out.println("After " + made + " calls: " + last);
        System.out.println(seconds() + " s, " + collections() + " garbage collections");

        assertThat(last.counts).isEqualTo(first.counts);
        assertThat(last.heapKib).as("heap").isLessThan(first.heapKib + ALLOWED_GROWTH_KIB);
        assertThat(last.nativeKib).as("native memory").isLessThan(first.nativeKib + ALLOWED_GROWTH_KIB);
        // A housekeeper keeps its record once it has been busy, and there are two.
        assertThat(last.threadRecords).as("thread records").isLessThanOrEqualTo(first.threadRecords + 2);
    }

    private void callUpTo(long count) throws Exception {
        List<Future<Object>> threads = new ArrayList<>();
        for (SoakTraffic each : traffic) {
            Caller kind = threads.size() < VIRTUAL_THREADS ? Caller.VIRTUAL : Caller.PLATFORM;
            threads.add(kind.start(() -> {
                while (made.get() < count) made.addAndGet(each.step());
                each.drain();
                client.threadState().detach();
                return null;
            }));
        }
        long seen = -1;
        for (int tick = 1; !threads.isEmpty(); tick++) {
            Thread.sleep(2000);
            // The small young generation is collected all the time; this is for what was promoted.
            System.gc();
            for (int i = threads.size() - 1; i >= 0; i--) {
                if (threads.get(i).isDone()) threads.remove(i).get();
            }
            if (tick % 10 != 0) continue;
            assertThat(made.get()).as("calls made, which must not stand still").isGreaterThan(seen);
            seen = made.get();
            System.out.println(
                    seen + " of " + total + " calls, " + seconds() + " s, " + collections() + " collections");
        }
    }

    private Level measure() throws JMException {
        lab.awaitHolding(THREADS, THREADS);
        Wait.until("the helper threads have ended", () -> Calls.threadsNamed("jbinder-ioctl") == 0);
        long nativeKib = Long.MAX_VALUE;
        long heapKib = Long.MAX_VALUE;
        // The cleaner frees native blocks a little after the collection that found them.
        for (int i = 0; i < 3; i++) {
            System.gc();
            heapKib = Math.min(
                    heapKib,
                    ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1024);
            nativeKib = Math.min(nativeKib, nativeKib());
        }
        List<Books> books = lab.books();
        return new Level(
                heapKib,
                nativeKib,
                books.stream().mapToInt(each -> each.threads().size()).sum(),
                new Counts(
                        books.stream().mapToInt(each -> each.nodes().size()).sum(),
                        books.stream()
                                .mapToInt(each -> each.references().size())
                                .sum(),
                        books.stream().mapToInt(Books::deathLinks).sum(),
                        books.stream().mapToInt(each -> each.buffers().size()).sum(),
                        Resources.descriptors().size(),
                        Resources.mappings().size()));
    }

    /** What Java code has allocated outside the heap, in arenas of any kind: the JVM tracks it as "Other". */
    private static long nativeKib() throws JMException {
        Object summary = ManagementFactory.getPlatformMBeanServer()
                .invoke(
                        new ObjectName("com.sun.management:type=DiagnosticCommand"),
                        "vmNativeMemory",
                        new Object[] {new String[] {"summary"}},
                        new String[] {String[].class.getName()});
        Matcher other = Pattern.compile("Other \\(reserved=(\\d+)KB").matcher(summary.toString());
        if (!other.find()) throw new IllegalStateException("Run with -XX:NativeMemoryTracking=summary: " + summary);
        return Long.parseLong(other.group(1));
    }

    private long seconds() {
        return (System.nanoTime() - start) / 1_000_000_000;
    }

    private static long collections() {
        return ManagementFactory.getGarbageCollectorMXBeans().stream()
                .mapToLong(GarbageCollectorMXBean::getCollectionCount)
                .sum();
    }
}
