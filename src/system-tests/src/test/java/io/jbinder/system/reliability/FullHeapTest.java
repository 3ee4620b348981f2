package io.jbinder.system.reliability;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.ProcessState;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Wait;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A caller's heap runs out at one point of a call after another. */
@Tag("slow")
class FullHeapTest extends Fixture {
    @Test
    void aCallerKeepsItsBooks() {
        serve((code, data, reply) -> {
            reply.writeInt(data.readInt());
            data.readStrongBinder().releaseProxy();
            reply.writeStrongBinder(new Binder());
            try (ParcelFileDescriptor file = data.readFileDescriptor()) {
                reply.writeFileDescriptor(file);
            }
        });
        Child child = lab.on(lab.device()).java(List.of("-Xmx6m", "-XX:-UseTLAB"), Caller.class.getName());

        child.awaitLine("some calls failed");

        assertThat(child.awaitLine("left")).isEqualTo("left: 0 buffers, descriptors []");
        Wait.until("it holds only the service", () -> {
            var books = lab.booksOf(child.pid()).getFirst();
            return books.buffers().isEmpty()
                    && books.nodes().isEmpty()
                    && books.references().size() == 1;
        });
    }

    static final class Caller {
        private static Object[] hoard;
        private static int number;

        public static void main(String[] args) throws Exception {
            ProcessState process = options().maxThreads(1).open();
            process.startThreadPool();
            IBinder service = process.serviceManager().checkService("service");
            ParcelFileDescriptor file = ParcelFileDescriptor.fromFd(0);
            for (int i = 0; i < 300; i++) call(service, file);
            List<String> before = descriptors();

            int failures = 0;
            // What earlier calls have left may be freed only after the heap has been filled, and then nothing fails.
            for (int tries = 0; tries < 5 && failures <= 10; tries++) failures = callOnAFullHeap(service, file);

            call(service, file);
            if (failures > 10) System.out.println("some calls failed");
            List<String> descriptors = descriptors();
            before.forEach(descriptors::remove);
            System.out.println(
                    "left: " + process.stats().outstandingBuffers() + " buffers, descriptors " + descriptors);
            while (service.pingBinder()) {
                System.gc();
                Thread.sleep(500);
            }
        }

        private static int callOnAFullHeap(IBinder service, ParcelFileDescriptor file) throws Exception {
            int failures = 0;
            fill();
            for (int passes = 0; passes < 3; hoard = (Object[]) hoard[0]) {
                try {
                    call(service, file);
                    passes++;
                } catch (OutOfMemoryError full) {
                    failures++;
                }
            }
            hoard = null;
            return failures;
        }

        /** Without those that the JVM opens when it likes. The lab's own list needs more heap than there is. */
        private static List<String> descriptors() {
            List<String> targets = new ArrayList<>();
            for (File link : new File("/proc/self/fd").listFiles()) {
                try {
                    targets.add(Files.readSymbolicLink(link.toPath()).toString());
                } catch (IOException closedMeanwhile) {
                    // Such as the one that listed them.
                }
            }
            targets.removeIf(target -> target.matches(".*\\.jar|/(proc|sys)/.*"));
            return targets;
        }

        /** Each link of the chain's end frees 24 bytes. */
        private static void fill() {
            Object[] small = null;
            for (int i = 0; i < 2000; i++) small = new Object[] {small, null};
            for (int size = 1 << 16; size >= 2; size /= 8) {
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
            Object[] last = small;
            while (last[0] != null) last = (Object[]) last[0];
            last[0] = hoard;
            hoard = small;
        }

        private static void call(IBinder service, ParcelFileDescriptor file) throws Exception {
            try (Parcel data = Parcel.obtain(service);
                    Parcel reply = Parcel.obtain()) {
                data.writeInt(++number);
                data.writeStrongBinder(new Binder());
                data.writeFileDescriptor(file);
                service.transact(1, data, reply, 0);
                if (reply.readInt() != number) throw new AssertionError("Another call's reply");
                reply.readStrongBinder().releaseProxy();
                reply.readFileDescriptor().close();
            }
        }
    }
}
