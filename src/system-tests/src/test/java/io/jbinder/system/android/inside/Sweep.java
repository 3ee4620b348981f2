package io.jbinder.system.android.inside;

import android.os.Binder;
import android.os.IBinder;
import android.os.Parcel;
import android.os.RemoteException;
import io.jbinder.android.AndroidFramework;
import io.jbinder.system.android.SweepReport;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;

/** Calls every method of generated proxies, each against its own stub, with filled-in arguments and results. */
public final class Sweep {
    private final Gate gate = new Gate();
    private final List<String> reached = new CopyOnWriteArrayList<>();
    private final IBinder remote;
    private final Samples samples;
    private final SweepReport report;
    private volatile Object result;

    private Sweep(UnaryOperator<io.jbinder.IBinder> transport, SweepReport report) throws ReflectiveOperationException {
        AndroidFramework framework = AndroidFramework.of(Sweep.class);
        io.jbinder.IBinder route = transport.apply(framework.fromAndroid(gate));
        this.remote = framework.toAndroid(route, IBinder.class);
        this.samples = new Samples(!(route instanceof io.jbinder.Binder));
        this.report = report;
    }

    /** {@code transport} gives the binder through which a local one is to be called. */
    public static void run(List<String> interfaces, UnaryOperator<io.jbinder.IBinder> transport, SweepReport report)
            throws InterruptedException, ReflectiveOperationException {
        Sweep sweep = new Sweep(transport, report);
        for (String name : interfaces) {
            try {
                sweep.sweep(name);
            } catch (ReflectiveOperationException | LinkageError e) {
                report.failed(name, e);
            }
        }
        report.leftNull(sweep.samples.unmade);
    }

    private void sweep(String name) throws ReflectiveOperationException, InterruptedException {
        ClassLoader loader = Binder.class.getClassLoader();
        Class<?> type = Class.forName(name, true, loader);
        Class<?> stub = Class.forName(name + "$Stub", true, loader);
        gate.target = Stubs.implement(type, (method, arguments) -> {
            reached.add(method);
            for (Object argument : arguments) closeIfRaw(argument);
            return result;
        });
        Method asInterface = stub.getMethod("asInterface", IBinder.class);
        asInterface.setAccessible(true);
        Object proxy = asInterface.invoke(null, remote);
        List<Method> methods = Arrays.stream(type.getDeclaredMethods())
                .filter(method -> Modifier.isAbstract(method.getModifiers()))
                .sorted(Comparator.comparing(Method::getName))
                .toList();
        for (Method method : methods) {
            Throwable failure = call(proxy, method);
            if (failure == null) report.arrived();
            else report.failed(name + "#" + method.getName(), failure);
        }
    }

    /** Null if the call reached the implementation and came back. */
    private Throwable call(Object proxy, Method method) throws IllegalAccessException, InterruptedException {
        Object[] arguments;
        try {
            arguments = Arrays.stream(method.getGenericParameterTypes())
                    .map(samples::of)
                    .toArray();
            result = samples.of(method.getGenericReturnType());
        } catch (LinkageError e) {
            return e;
        }
        reached.clear();
        gate.outcomes.clear();
        method.setAccessible(true);
        try {
            closeIfRaw(method.invoke(proxy, arguments));
        } catch (InvocationTargetException e) {
            return Optional.ofNullable(gate.outcomes.poll())
                    .flatMap(outcome -> outcome)
                    .orElse(e.getCause());
        }
        // A one-way call is still on its way.
        Optional<Throwable> outcome = gate.outcomes.poll(120, TimeUnit.SECONDS);
        if (outcome == null) throw new AssertionError(method + " never arrived");
        return outcome.orElse(
                reached.equals(List.of(method.getName()))
                        ? null
                        : new IllegalStateException("The stub did not call " + method));
    }

    /** As on Android, a bare descriptor is for its receiver to close: no finalizer does. */
    private static void closeIfRaw(Object received) {
        try {
            if (received instanceof FileDescriptor raw) new FileInputStream(raw).close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The one object that is called, so that failures on the stub's side are seen, those of one-way calls too. */
    private static final class Gate extends Binder {
        final BlockingQueue<Optional<Throwable>> outcomes = new LinkedBlockingQueue<>();
        volatile Binder target;

        @Override
        protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
            Throwable failure = null;
            try {
                target.transact(code, data, reply, flags);
            } catch (RemoteException | RuntimeException | LinkageError e) {
                failure = e;
                reply.setDataSize(0);
                reply.writeException(new IllegalStateException());
            }
            outcomes.add(Optional.ofNullable(failure));
            return true;
        }
    }
}
