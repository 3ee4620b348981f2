package io.jbinder.system.setup;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The host way of scripts/with-binder. Here the host is the kernel that the suite runs on. */
class WithBinderTest {
    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void aManagerStartsBesideTheOneOnTheHostsDevice() {
        Child outer = lab.androidManager("a14");
        Child inner = lab.start("env", "JBINDER_WAY=", "scripts/with-binder", "sh", "-c", """
                "$JBINDER_PEERS/a14/servicemanager" & manager=$!
                "$JBINDER_PEERS/a14/service" list
                kill $manager; wait $manager; echo "manager ended with $?"
                exit 7""");

        assertThat(inner.waitFor()).isEqualTo(7);
        assertThat(inner.output())
                .contains("Binder comes from the host's binderfs in a new namespace")
                .contains("manager: [android.os.IServiceManager]")
                .contains("manager ended with 143");
        assertThat(outer.isAlive()).isTrue();
    }

    @Test
    void aUserStaysThatUserAndOwnsTheNewBinderfs(@TempDir Path folder) throws Exception {
        String before = Outcome.run("ls", "-A", "/dev", "/dev/binderfs").out();

        Outcome outcome = Outcome.runIn(ScriptsCopy.in(folder), "sh", "-c", ScriptsCopy.AS_USER + """
                 scripts/with-binder --way host sh -c 'id -u; stat -Lfc %t /dev/binder
                   exec 3<>/dev/binder 4</dev/binderfs/binder-control'""");

        String binderfsMagic = Lab.isOnRustDriver() ? "6c6f6f71" : "6c6f6f70";
        assertThat(outcome.expect(0).out()).isEqualTo("1234\n" + binderfsMagic + "\n");
        assertThat(Outcome.run("ls", "-A", "/dev", "/dev/binderfs").out()).isEqualTo(before);
    }
}
