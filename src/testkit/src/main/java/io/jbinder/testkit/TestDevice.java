package io.jbinder.testkit;

import io.jbinder.BinderException;
import io.jbinder.BinderFs;
import io.jbinder.ProcessState;
import io.jbinder.WireFormat;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/** A device with its manager and whoever has opened it. */
final class TestDevice {
    private final ManagerProcess manager;
    private final Runnable removal;
    private final List<ProcessState> processes = new ArrayList<>();

    private TestDevice(ManagerProcess manager, Runnable removal) {
        this.manager = manager;
        this.removal = removal;
    }

    /** {@code kind} is a release, or {@link ManagerProcess#HWBINDER}. */
    static TestDevice create(String kind) {
        List<Path> pool = DevicePool.inTurn();
        return pool.isEmpty() ? add(kind) : new TestDevice(new ManagerProcess(pool, kind), () -> {});
    }

    private static TestDevice add(String kind) {
        // A pid would not do: containers with the same pids may share a binderfs.
        String name = "test-" + UUID.randomUUID();
        BinderFs binderFs;
        Path path;
        try {
            binderFs = BinderFs.find().orElseGet(() -> BinderFs.mount(Path.of("/dev/binderfs")));
            path = binderFs.createDevice(name, 0600);
        } catch (BinderException failure) {
            throw new BinderException(
                    failure.reason(),
                    failure.getMessage()
                            + " These tests need binder devices of their own. On any host, jbinder-testkit-maven-plugin"
                            + " provides them, and so do the Gradle plugin io.jbinder and 'jbinder with-binder -- COMMAND'.",
                    failure);
        }
        try {
            return new TestDevice(new ManagerProcess(List.of(path), kind), () -> binderFs.removeDevice(name));
        } catch (RuntimeException failure) {
            binderFs.removeDevice(name);
            throw failure;
        }
    }

    Path path() {
        return manager.device();
    }

    ProcessState open(WireFormat format) {
        processes.removeIf(ProcessState::isClosed);
        ProcessState process =
                ProcessState.builder().device(path()).format(format).open();
        processes.add(process);
        return process;
    }

    void restartManager() {
        manager.restart();
    }

    void close() {
        try {
            processes.forEach(ProcessState::close);
        } finally {
            manager.stop();
            removal.run();
        }
    }
}
