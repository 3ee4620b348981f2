package io.jbinder.system.setup;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.examples.RegisterClient;
import io.jbinder.examples.RegisterService;
import io.jbinder.system.support.Lab;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ExamplesTest {
    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void theClientReachesTheService() {
        lab.androidManager("a14");
        lab.java(RegisterService.class).awaitLine("ready");

        assertThat(lab.java(RegisterClient.class).succeed()).contains("the register holds 1");
    }
}
