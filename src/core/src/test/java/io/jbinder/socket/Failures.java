package io.jbinder.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.BinderException;
import io.jbinder.BinderException.Reason;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** What a failed bind or connect tells its caller. */
final class Failures {
    private Failures() {}

    static void assertFails(ThrowingCallable step, Reason reason, String... words) {
        assertThatThrownBy(step).isInstanceOfSatisfying(BinderException.class, failure -> {
            assertThat(failure).hasMessageContainingAll(words);
            assertThat(failure.reason()).as(failure.getMessage()).isEqualTo(reason);
        });
    }
}
