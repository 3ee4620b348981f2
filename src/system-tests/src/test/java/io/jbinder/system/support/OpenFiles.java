package io.jbinder.system.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.time.Duration;
import java.util.Arrays;
import org.awaitility.Awaitility;

/** This process's descriptors of the files whose names contain some text. */
public final class OpenFiles {
    private OpenFiles() {}

    /** It waits only briefly, for a request is freed just after its reply, and a collection must not get to help. */
    public static void awaitCount(String name, int count) {
        Awaitility.await()
                .pollInSameThread()
                .pollDelay(Duration.ZERO)
                .atMost(Duration.ofSeconds(3))
                .untilAsserted(() -> assertThat(Arrays.stream(new File("/proc/self/fd").list())
                                .map(fd -> Resources.target("/proc/self/fd/" + fd))
                                .filter(target -> target.contains(name)))
                        .hasSize(count));
    }
}
