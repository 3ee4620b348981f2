package io.jbinder.system.support;

import io.jbinder.Internals;
import io.jbinder.ProcessState;
import io.jbinder.WireFormat;
import io.jbinder.hidl.HwInternals;
import io.jbinder.hidl.HwProcessState;
import io.jbinder.kernel.KernelTransport;
import io.jbinder.servicemanager.ServiceManagerDaemon;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Private devices and child processes for a kernel test, which fails if it leaves anything over: see {@link Leaks}.
 *
 * <p>Put {@code @RegisterExtension} on a field. An instance field is cleaned up after each test. A static one is cleaned
 * up after the class, and the driver's books are still checked after each test. So a test closes its replies and
 * descriptors and lets its handlers return; it need not release proxies or close what the lab gave it.
 */
public final class Lab
        implements BeforeAllCallback, BeforeEachCallback, AfterEachCallback, AfterAllCallback, AutoCloseable {
    private final List<Path> devices = new CopyOnWriteArrayList<>();
    private final List<KernelTransport> processes = new CopyOnWriteArrayList<>();
    private final List<Child> children = new CopyOnWriteArrayList<>();
    private final Duration settling;
    private Leaks leaks;
    private Path device;
    private int classesOpen;

    public Lab() {
        this(Duration.ofSeconds(15));
    }

    /** {@code settling} is how long releases that are under way may take. */
    public Lab(Duration settling) {
        this.settling = settling;
    }

    public static boolean isOnRustDriver() {
        return Files.exists(Path.of("/sys/module/rust_binder"));
    }

    /** The device that is meant where none is named. It starts empty, and everyone may open it. */
    public synchronized Path device() {
        if (device == null) device = newDevice();
        return device;
    }

    /** A further device. A kernel without binderfs has three in all. */
    public Path newDevice() {
        leaks();
        try {
            Path taken = Devices.get().take();
            devices.add(taken);
            return taken;
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    public ProcessState open() {
        return open(device());
    }

    public ProcessState open(Path device) {
        return adopt(ProcessState.open(device));
    }

    /** Opens {@link #device()}, whatever the builder names. */
    public ProcessState open(ProcessState.Builder options) {
        return open(device(), options);
    }

    public ProcessState open(Path device, ProcessState.Builder options) {
        return adopt(options.device(device).open());
    }

    private ProcessState adopt(ProcessState process) {
        processes.add(Internals.kernelOf(process));
        return process;
    }

    /** Opens {@link #device()} as a hwbinder device. */
    public HwProcessState openHw() {
        HwProcessState process = HwProcessState.open(device());
        processes.add(HwInternals.kernelOf(process));
        return process;
    }

    /** Makes the check that follows each test now, before the test closes a process and so wipes its books. */
    public void checkLeaks() {
        fail(leaksWhileOpen());
    }

    /** Starts processes on another device than {@link #device()}. */
    public Launcher on(Path device) {
        return new Launcher(device, children::add);
    }

    /** One of Android's programs; {@code release} is "a14" or "a10". */
    public Child peer(String release, String program, String... args) {
        return on(device()).peer(release, program, args);
    }

    /** The program that {@code ci/build-test-peers} made from {@code src/test/cpp/NAME.cpp}. */
    public Child cpp(String release, String name, String... args) {
        return on(device()).cpp(release, name, args);
    }

    public Child java(Class<?> main, String... args) {
        return on(device()).java(main, args);
    }

    /** Any program. */
    public Child start(String program, String... args) {
        return on(device()).start(program, args);
    }

    public Child androidManager(String release) {
        return androidManager(release, device());
    }

    /** Starts Android's servicemanager, and waits until it answers. */
    public Child androidManager(String release, Path device) {
        Child[] manager = {on(device).peer(release, "servicemanager")};
        int[] retries = {3};
        try (ProcessState probe = ProcessState.open(device)) {
            Wait.until("the manager answers", () -> {
                // The driver keeps an earlier manager's place for a moment after its death.
                if (!manager[0].isAlive()) {
                    if (retries[0]-- == 0) throw new AssertionError("It ended: " + manager[0]);
                    manager[0] = on(device).peer(release, "servicemanager");
                }
                return probe.getContextObject().pingBinder();
            });
        }
        return manager[0];
    }

    public Child ourManager(WireFormat format) {
        return ourManager(device(), format);
    }

    /** Starts our servicemanager in a JVM of its own, and waits until it is ready. */
    public Child ourManager(Path device, WireFormat format) {
        Child manager = on(device).java(ServiceManagerDaemon.class, "--android", format.toString());
        manager.find("ready");
        return manager;
    }

    /** The driver's books for each time that this JVM has one of the lab's devices open. */
    public List<Books> books() {
        return leaks().ownBooks(devices);
    }

    /** The same for another process. */
    public List<Books> booksOf(int pid) {
        return Books.read(Devices.get().state, devices).stream()
                .filter(books -> books.pid() == pid)
                .toList();
    }

    /**
     * Collects garbage until this JVM has just that many nodes and references in the driver. It is for a test that knows
     * what it still holds, and costs more than the check after each test.
     */
    public void awaitHolding(int nodes, int references) {
        fail(Wait.forNone(settling.multipliedBy(3), () -> {
            if (differences(nodes, references).isEmpty()) return List.of();
            System.gc();
            return differences(nodes, references);
        }));
    }

    private List<String> differences(int nodes, int references) {
        List<Books> all = books();
        int nodesHeld = all.stream().mapToInt(books -> books.nodes().size()).sum();
        int referencesHeld =
                all.stream().mapToInt(books -> books.references().size()).sum();
        List<String> found = new ArrayList<>();
        if (nodesHeld != nodes) found.add("node: " + nodesHeld + " are held, not " + nodes);
        if (referencesHeld != references) found.add("reference: " + referencesHeld + " are held, not " + references);
        if (!found.isEmpty()) all.forEach(books -> found.add("  the driver's books for " + books));
        return found;
    }

    private synchronized Leaks leaks() {
        if (leaks == null) leaks = new Leaks();
        return leaks;
    }

    @Override
    public void beforeAll(ExtensionContext context) {
        classesOpen++;
        leaks();
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        leaks();
    }

    @Override
    public void afterEach(ExtensionContext context) {
        boolean passed = context.getExecutionException().isEmpty();
        if (!passed) children.forEach(System.err::println);
        if (classesOpen == 0) end(passed);
        else if (passed) fail(leaksWhileOpen());
    }

    @Override
    public void afterAll(ExtensionContext context) {
        if (--classesOpen == 0) end(context.getExecutionException().isEmpty());
    }

    /** Cleans up, for a lab that is not a JUnit extension, and throws {@link AssertionError} if anything leaked. */
    @Override
    public void close() {
        end(true);
    }

    private List<String> leaksWhileOpen() {
        return Wait.forNone(settling, () -> leaks().whileOpen(devices, processes));
    }

    private void end(boolean check) {
        List<String> found = new ArrayList<>();
        try {
            children.reversed().forEach(Child::kill);
            if (check) found.addAll(leaksWhileOpen());
        } finally {
            processes.forEach(KernelTransport::close);
            if (check || Devices.get().areReused()) {
                found.addAll(Wait.forNone(settling, () -> leaks().afterClose(devices, processes)));
            }
            reset();
        }
        if (check) fail(found);
    }

    private synchronized void reset() {
        try {
            for (Path each : devices) Devices.get().giveBack(each);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        } finally {
            children.clear();
            processes.clear();
            devices.clear();
            device = null;
            leaks = null;
        }
    }

    private static void fail(List<String> found) {
        if (!found.isEmpty()) throw new AssertionError("Left over:\n" + String.join("\n", found));
    }
}
