package io.jbinder.system.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.WireFormat;
import io.jbinder.testkit.BinderExtension;
import io.jbinder.transport.FormatChoice;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.junit.platform.launcher.listeners.TestExecutionSummary;

/** Runs a user's test classes, and looks at what they had and what they left. */
class BinderExtensionTest {
    private static final List<ProcessState> opened = new ArrayList<>();

    @ExtendWith(BinderExtension.class)
    static class PerClass {
        @BeforeAll
        static void publish(ProcessState server) {
            opened.add(server);
            server.serviceManager().addService("sample", new Binder("test.ISample"));
            server.startThreadPool();
        }

        @Test
        void calls(ProcessState client) throws Exception {
            opened.add(client);
            IBinder sample = client.serviceManager().checkService("sample");
            assertThat(sample).isNotInstanceOf(Binder.class);
            assertThat(sample.getInterfaceDescriptor()).isEqualTo("test.ISample");
            assertThat(((FormatChoice) sample).configuredFormat()).isEqualTo(WireFormat.DEFAULT);
        }

        @Nested
        class Inner {
            @Test
            void sharesTheDeviceButNotTheEarlierTestsProcess(ProcessState client) {
                assertThat(client.serviceManager().listServices()).contains("sample");
                assertThat(opened).extracting(ProcessState::isClosed).containsExactly(false, true);
            }
        }
    }

    static class PerMethod {
        @RegisterExtension
        final BinderExtension binder = new BinderExtension(WireFormat.parse("10"));

        @Test
        void fails() {
            ProcessState process = binder.open();
            opened.add(process);
            assertThat(process.device()).isEqualTo(binder.device());
            throw new IllegalStateException("Android " + process.format() + " has "
                    + process.serviceManager().checkService("sample"));
        }
    }

    @AfterEach
    void forget() {
        opened.clear();
    }

    @Test
    void eachClassGetsANewDeviceAndLeavesNothingEvenIfItFails() {
        List<ProcessHandle> children = ProcessHandle.current().children().toList();
        var listener = new SummaryGeneratingListener();

        LauncherFactory.create()
                .execute(
                        LauncherDiscoveryRequestBuilder.request()
                                .selectors(selectClass(PerClass.class), selectClass(PerMethod.class))
                                .build(),
                        listener);

        TestExecutionSummary summary = listener.getSummary();
        assertThat(summary.getFailures())
                .extracting(failure -> failure.getException().getMessage())
                .containsExactly("Android 10 has null");
        assertThat(summary.getTestsSucceededCount()).isEqualTo(2);
        assertThat(opened).hasSize(3).allMatch(ProcessState::isClosed);
        List<Path> devices =
                opened.stream().map(ProcessState::device).distinct().toList();
        assertThat(devices).hasSize(2).allSatisfy(device -> assertThat(device).doesNotExist());
        assertThat(ProcessHandle.current().children().toList()).isSubsetOf(children);
    }

    @Test
    void anUnregisteredExtensionSaysSo() {
        assertThatThrownBy(new BinderExtension()::device).hasMessageContaining("@RegisterExtension");
    }
}
