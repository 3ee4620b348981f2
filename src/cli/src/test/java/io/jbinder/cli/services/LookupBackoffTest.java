package io.jbinder.cli.services;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LookupBackoffTest {
    private final LookupBackoff backoff = new LookupBackoff();

    private int[] dueAmong(int looks) {
        return IntStream.rangeClosed(1, looks).filter(_ -> backoff.isDue("a")).toArray();
    }

    @Test
    void aNameIsAskedForEverMoreRarelyUntilItIsHandedOutOrListedAnew() {
        assertThat(dueAmong(1100)).containsExactly(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 768, 1024);
        backoff.keepOnly(List.of("b"));
        assertThat(dueAmong(5)).containsExactly(1, 2, 4);
        backoff.handedOut("a");
        assertThat(dueAmong(5)).hasSize(5);
    }
}
