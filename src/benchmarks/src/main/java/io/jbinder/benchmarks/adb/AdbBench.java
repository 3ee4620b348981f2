package io.jbinder.benchmarks.adb;

import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import io.jbinder.adb.AdbDevice;
import java.io.IOException;
import java.util.Arrays;

/** Prints the table of docs/adb.md. The call asks the manager for its services, as {@code service call manager 4} does. */
public final class AdbBench {
    private static final int LIST_SERVICES = 4;
    private static final int ALL_PRIORITIES = 15;
    /** As many as the call's frame has. */
    private static final byte[] ECHOED = new byte[116];

    private static final int CALLS = 100;
    private static final int WARM_UP = 3000;
    private static final int ROUNDS = 11;

    private interface Step {
        void run() throws Exception;
    }

    private AdbBench() {}

    public static void main(String[] args) throws Exception {
        double service = millis(CALLS, AdbBench::serviceCall);
        long start = System.nanoTime();
        Process cat = new ProcessBuilder("adb", "shell", "-T", "cat").start();
        try (AdbDevice phone = AdbDevice.open()) {
            IBinder manager = phone.getContextObject();
            phone.format();
            double opening = (System.nanoTime() - start) / 1e6;
            double first = millis(CALLS, () -> call(manager));
            millis(WARM_UP, () -> call(manager));
            millis(WARM_UP / 4, () -> echo(cat));
            double[] calls = new double[ROUNDS];
            double[] echoes = new double[ROUNDS];
            for (int i = 0; i < ROUNDS; i++) {
                calls[i] = millis(CALLS, () -> call(manager));
                echoes[i] = millis(CALLS, () -> echo(cat));
            }
            System.out.println("| What | Milliseconds | Beside | Milliseconds | Ratio |\n|---|--:|---|--:|--:|");
            row("a warm call", median(calls) / CALLS, "an echo through `adb shell cat`", median(echoes) / CALLS);
            row("the first 100 calls", first, "100 times `adb shell service call`", service);
            row("the same, with opening the device", opening + first, "the same", service);
        } finally {
            cat.destroy();
        }
    }

    private static void row(String what, double ours, String other, double theirs) {
        System.out.printf("| %s | %.2f | %s | %.2f | %.3f |%n", what, ours, other, theirs, ours / theirs);
    }

    private static double median(double[] values) {
        return Arrays.stream(values).sorted().toArray()[values.length / 2];
    }

    private static double millis(int times, Step step) throws Exception {
        long start = System.nanoTime();
        for (int i = 0; i < times; i++) step.run();
        return (System.nanoTime() - start) / 1e6;
    }

    private static void call(IBinder manager) throws RemoteException {
        try (Parcel data = Parcel.obtain(manager);
                Parcel reply = Parcel.obtain()) {
            data.writeInterfaceToken("android.os.IServiceManager");
            data.writeInt(ALL_PRIORITIES);
            manager.transact(LIST_SERVICES, data, reply, 0);
            reply.readException();
            if (reply.readInt() < 1) throw new IllegalStateException("The manager lists nothing");
        }
    }

    private static void echo(Process cat) throws IOException {
        cat.getOutputStream().write(ECHOED);
        cat.getOutputStream().flush();
        if (cat.getInputStream().readNBytes(ECHOED.length).length < ECHOED.length) throw new IOException("cat ended");
    }

    private static void serviceCall() throws IOException, InterruptedException {
        Process adb = new ProcessBuilder("adb", "shell", "service call manager 4 i32 15").start();
        adb.getOutputStream().close();
        if (adb.getInputStream().readAllBytes().length == 0 || adb.waitFor() != 0) {
            throw new IOException("service call failed");
        }
    }
}
