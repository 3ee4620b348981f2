package io.jbinder.system.reliability;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.ParcelFileDescriptor;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

/** A moment of the soak's traffic, which checks each result and the order of the calls. */
class MixedCallsTest extends Fixture {
    @Test
    void everyKindOfCallerGetsItsResultsUnderGarbageCollection() throws Exception {
        client.startThreadPool();
        List<SoakTraffic> all = new ArrayList<>();
        List<Future<Object>> callers = new ArrayList<>();
        try (ParcelFileDescriptor file = ParcelFileDescriptor.fromFd(0)) {
            for (Caller caller : Caller.values()) {
                SoakTraffic traffic = new SoakTraffic(all.size(), file);
                traffic.connectTo(Calls.connect(server, traffic.service, client));
                all.add(traffic);
                callers.add(caller.start(() -> {
                    for (int step = 1; step <= 1500; step++) {
                        traffic.step();
                        if (step % 500 == 0) Calls.collectYoung();
                    }
                    traffic.drain();
                    client.threadState().detach();
                    return null;
                }));
            }
            Calls.join(callers);
        }

        lab.awaitHolding(all.size(), all.size());
        assertThat(client.stats().liveProxies()).isEqualTo(all.size());
    }
}
