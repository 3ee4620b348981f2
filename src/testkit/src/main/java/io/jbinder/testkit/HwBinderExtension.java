package io.jbinder.testkit;

import io.jbinder.hidl.HwProcessState;
import java.util.Objects;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ExtensionContext.Namespace;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Gives a test class a hwbinder device of its own with a running hwservicemanager. Name it in {@code @ExtendWith}.
 *
 * <p>Each parameter of type {@link HwProcessState} is a separate process on that device. It is closed when the test, or
 * the class for {@code @BeforeAll} and constructors, ends. Devices are found as for {@link BinderExtension}.
 */
public final class HwBinderExtension implements ParameterResolver {
    private static final Namespace NAMESPACE = Namespace.create(HwBinderExtension.class);

    /** JUnit calls it. */
    public HwBinderExtension() {}

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        return parameter.getParameter().getType() == HwProcessState.class;
    }

    @Override
    public HwProcessState resolveParameter(ParameterContext parameter, ExtensionContext context) {
        ExtensionContext testClass = context;
        while (testClass.getTestMethod().isPresent())
            testClass = testClass.getParent().orElseThrow();
        // JUnit closes what a store holds when its test or class ends, the latest first.
        Running running = testClass
                .getStore(NAMESPACE)
                .getOrComputeIfAbsent(
                        Running.class, _ -> new Running(TestDevice.create(ManagerProcess.HWBINDER)), Running.class);
        HwProcessState process =
                HwProcessState.open(Objects.requireNonNull(running).device().path());
        context.getStore(NAMESPACE).put(process, process);
        return process;
    }

    private record Running(TestDevice device) implements AutoCloseable {
        @Override
        public void close() {
            device.close();
        }
    }
}
