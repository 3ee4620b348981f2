package io.jbinder.sys;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

class StackGuardTest {
    private int deepest;
    private int lastTaking;
    private int lastGiving;

    private void descend(int depth) {
        deepest = depth;
        try {
            StackGuard.beforeRelease();
            lastGiving = depth;
            StackGuard.beforeAcquire();
            lastTaking = depth;
        } catch (StackOverflowError early) {
            // The descent goes on to the true end.
        }
        if (depth >= 0) descend(depth + 1);
    }

    @Test
    void theChecksFailWellBeforeTheStackEndsBothInterpretedAndCompiled() throws Exception {
        for (int round = 0; round < 5; round++) {
            FutureTask<Void> task = new FutureTask<>(() -> {
                try {
                    descend(0);
                } catch (StackOverflowError end) {
                    // As intended.
                }
                return null;
            });
            new Thread(null, task, "deep", 512 * 1024).start();
            task.get();

            // A frame of descend has less than 160 bytes.
            assertThat(deepest - lastGiving).isGreaterThan(150);
            assertThat(lastGiving - lastTaking).isGreaterThan(25);
        }
    }
}
