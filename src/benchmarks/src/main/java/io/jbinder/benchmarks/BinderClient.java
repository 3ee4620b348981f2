package io.jbinder.benchmarks;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.util.Objects.requireNonNull;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** Runs the scenarios that its arguments name against {@link BinderServer}, through the public API alone. */
public final class BinderClient {
    private static final int WARM_UP = 20_000;
    private static final int EARLY = 32_000;

    private final IBinder service;
    private final IBench generated;
    private final ParcelFileDescriptor nullDevice;
    private final List<IBinder> proxies = new ArrayList<>();
    private final List<ExecutorService> workers = new ArrayList<>();
    private byte[] payload = {};
    private long next;
    private boolean warm;

    private BinderClient(ProcessState process) throws IOException {
        service = requireNonNull(process.serviceManager().checkService("bench"));
        generated =
                requireNonNull(IBench.Stub.asInterface(process.serviceManager().checkService("generated")));
        nullDevice = ParcelFileDescriptor.open(Path.of("/dev/null"), ParcelFileDescriptor.MODE_READ_ONLY);
    }

    public static void main(String[] scenarios) throws Exception {
        ProcessState.self().startThreadPool();
        BinderClient client = new BinderClient(ProcessState.self());
        for (String scenario : scenarios) client.run(scenario);
        client.workers.forEach(ExecutorService::shutdown);
    }

    private void run(String scenario) throws Exception {
        String kind = Measure.kindOf(scenario);
        int number = Measure.numberOf(scenario);
        payload = new byte
                [List.of("call", "early", "latency", "generated", "view", "resend")
                                .contains(kind)
                        ? number
                        : 4];
        // A round must be long enough to hold its share of collections.
        int round = payload.length <= 4096 ? 8 * Measure.CALLS : Measure.CALLS;
        int rewarm = payload.length > 65536 ? 1000 : 3000;
        switch (kind) {
            case "first" -> Measure.print(scenario, Measure.once(number, calls -> repeat(BinderServer.CALL, calls)));
            case "call", "latency" -> {
                Measure.plainCalls(
                        scenario, warm ? rewarm : 2 * WARM_UP, round, calls -> repeat(BinderServer.CALL, calls));
                warm = true;
            }
            case "early" -> Measure.earlyCost(scenario, EARLY, round, calls -> repeat(BinderServer.CALL, calls));
            case "view" -> Measure.loopCost(scenario, number > 4 ? rewarm : 2 * WARM_UP, round, this::sendViews);
            case "resend" -> {
                try (Parcel data = Parcel.obtain(service)) {
                    Measure.loopCost(scenario, number > 4 ? rewarm : 2 * WARM_UP, round, calls -> resend(data, calls));
                }
            }
            case "generated" -> Measure.loopCost(scenario, number > 4 ? 2000 : 2 * WARM_UP, round, this::callGenerated);
            case "oneway" -> Measure.cost(scenario, WARM_UP, round, this::stream);
            case "binder" ->
                Measure.loopCost(scenario, WARM_UP, round, calls -> repeat(BinderServer.TAKE_BINDER, calls));
            case "descriptor" ->
                Measure.loopCost(scenario, WARM_UP, round, calls -> repeat(BinderServer.TAKE_DESCRIPTOR, calls));
            case "threads" ->
                Measure.cost(scenario, 256 * number + WARM_UP / 4, 3200, calls -> inThreads(number, calls));
            case "virtual" -> Measure.cost(scenario, WARM_UP, round, this::inVirtualThread);
            case "proxies" -> {
                while (proxies.size() < number) proxies.add(requireNonNull(call(service, BinderServer.MAKE)));
                Measure.loopCost(scenario, number > 1 ? WARM_UP / 4 : WARM_UP, round, this::roundRobin);
            }
            case "garbage" -> measureGarbage();
            default -> throw new IllegalArgumentException("There is no scenario " + scenario);
        }
    }

    private @Nullable IBinder call(IBinder target, int code) throws RemoteException {
        try (Parcel data = Parcel.obtain(target);
                Parcel reply = Parcel.obtain()) {
            data.writeInterfaceToken(IBench.DESCRIPTOR);
            data.writeByteArray(payload);
            if (code == BinderServer.TAKE_BINDER) data.writeStrongBinder(new Binder());
            if (code == BinderServer.TAKE_DESCRIPTOR) data.writeFileDescriptor(nullDevice);
            target.transact(code, data, reply, code == BinderServer.STREAM ? IBinder.FLAG_ONEWAY : 0);
            if (code == BinderServer.STREAM) return null;
            reply.readException();
            Measure.require(reply.readInt(), payload.length);
            return code == BinderServer.MAKE ? reply.readStrongBinder() : null;
        }
    }

    private void repeat(int code, int calls) throws RemoteException {
        for (int i = 0; i < calls; i++) call(service, code);
    }

    private void sendViews(int calls) throws RemoteException {
        for (int i = 0; i < calls; i++) {
            try (Parcel data = Parcel.obtain(service)) {
                sendView(data);
            }
        }
    }

    private void resend(Parcel data, int calls) throws RemoteException {
        for (int i = 0; i < calls; i++) {
            data.setDataPosition(0);
            sendView(data);
        }
    }

    private void sendView(Parcel data) throws RemoteException {
        try (Parcel reply = Parcel.obtain()) {
            data.writeInterfaceToken(IBench.DESCRIPTOR);
            data.writeInPlace(payload.length).set(JAVA_INT, payload.length - Integer.BYTES, payload.length);
            service.transact(BinderServer.VIEW, data, reply, 0);
            reply.readException();
            Measure.require(reply.readInt(), payload.length);
        }
    }

    private void callGenerated(int calls) throws RemoteException {
        for (int i = 0; i < calls; i++) Measure.require(generated.call(payload), payload.length);
    }

    private void stream(int calls) throws RemoteException {
        for (int sent = 0; sent < calls; sent += BinderServer.BATCH) {
            repeat(BinderServer.STREAM, BinderServer.BATCH);
            call(service, BinderServer.DRAIN);
        }
    }

    private void roundRobin(int calls) throws RemoteException {
        for (int i = 0; i < calls; i++) call(proxies.get((int) (next++ * 7919 % proxies.size())), BinderServer.CALL);
    }

    private void inThreads(int threads, int calls) throws Exception {
        while (workers.size() < threads) workers.add(Executors.newSingleThreadExecutor());
        List<Future<Integer>> running = new ArrayList<>();
        for (int i = 0; i < threads; i++) running.add(submit(workers.get(i), calls / threads));
        for (Future<Integer> share : running) share.get();
    }

    private void inVirtualThread(int calls) throws Exception {
        try (ExecutorService virtual = Executors.newVirtualThreadPerTaskExecutor()) {
            submit(virtual, calls).get();
        }
    }

    private Future<Integer> submit(ExecutorService worker, int calls) {
        return worker.submit(() -> {
            repeat(BinderServer.CALL, calls);
            return calls;
        });
    }

    private void measureGarbage() throws Exception {
        Measure.warmUp(2 * WARM_UP, calls -> repeat(BinderServer.CALL, calls));
        // The JVM's compilers allocate too. The report takes the lowest round, in which a call's own would still show.
        for (int round = 0; round < 5; round++) {
            Measure.pause();
            long[][] before = {Garbage.soFar(), serverGarbage()};
            repeat(BinderServer.CALL, Measure.CALLS);
            long[][] after = {Garbage.soFar(), serverGarbage()};
            String[] sides = {"client", "server"};
            for (int i = 0; i < sides.length; i++) {
                Measure.print("heap-" + sides[i], (double) (after[i][0] - before[i][0]) / Measure.CALLS);
                Measure.print("native-" + sides[i], (double) (after[i][1] - before[i][1]) / Measure.CALLS);
            }
        }
    }

    private long[] serverGarbage() throws RemoteException {
        try (Parcel data = Parcel.obtain(service);
                Parcel reply = Parcel.obtain()) {
            data.writeInterfaceToken(IBench.DESCRIPTOR);
            data.writeByteArray(payload);
            service.transact(BinderServer.GARBAGE, data, reply, 0);
            reply.readException();
            reply.readInt();
            return requireNonNull(reply.createLongArray());
        }
    }
}
