package io.jbinder.system.manager;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.Binder;
import io.jbinder.BinderException;
import io.jbinder.BinderStatusException;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.WireFormat;
import io.jbinder.servicemanager.ServiceManagerDaemon;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** One child JVM that runs, replaces and stops the managers of many devices. */
final class ManagerHost {
    /** Asks an "N-methods" manager how many calls it got since it was last asked. */
    static final int COUNT_CALLS = 0x5f000001;

    final Child child;

    ManagerHost(Lab lab) {
        child = lab.java(ManagerHost.class);
    }

    /**
     * Puts a manager in the place of the device's present one.
     *
     * @param kind a release; "none"; "recorder", which prints requests; "N-methods", a stub that checks tokens first;
     *     or one of {@link OddLookups#KINDS}
     */
    void run(Path device, String kind) {
        child.send(kind + " " + device);
        child.awaitLine("running " + kind + " " + device);
    }

    /** The recorder's next request, as its code and words. */
    String nextRequest() {
        return child.awaitLine("request ").substring("request ".length());
    }

    public static void main(String[] args) throws Exception {
        Map<Path, AutoCloseable> managers = new HashMap<>();
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        for (String line = in.readLine(); line != null; line = in.readLine()) {
            String kind = line.substring(0, line.indexOf(' '));
            Path device = Path.of(line.substring(kind.length() + 1));
            AutoCloseable old = managers.remove(device);
            if (old != null) {
                old.close();
            }
            managers.put(device, start(kind, device));
            System.out.println("running " + line);
        }
    }

    private static AutoCloseable start(String kind, Path device) {
        if (kind.equals("none")) {
            return null;
        }
        boolean recorder = kind.equals("recorder");
        if (!recorder && !kind.endsWith("-methods") && !OddLookups.KINDS.contains(kind)) {
            return ServiceManagerDaemon.builder()
                    .device(device)
                    .format(WireFormat.parse(kind))
                    .log(System.out::println)
                    .start();
        }
        ProcessState process = ProcessState.builder()
                .device(device)
                .format(recorder ? Words.PLAIN : WireFormat.DEFAULT)
                .open();
        Binder manager = recorder
                ? new Recorder()
                : OddLookups.KINDS.contains(kind)
                        ? new OddLookups(kind)
                        : new TokenFirst(Integer.parseInt(kind.replace("-methods", "")));
        Wait.until("the old manager has gone", () -> takeOver(process, manager));
        process.startThreadPool();
        return process;
    }

    private static boolean takeOver(ProcessState process, Binder manager) {
        try {
            process.becomeContextManager(manager);
            return true;
        } catch (BinderException busy) {
            return false;
        }
    }

    /** Accepts whatever carries a binder, and fails all else. */
    private static final class Recorder extends Binder {
        @Override
        protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
            String words = Words.read(data);
            System.out.println("request " + code + ": " + words);
            if (!words.contains("OBJ")) {
                throw new BinderStatusException(-1);
            }
            reply.writeInt(0);
            return true;
        }
    }

    /** Fails as a stub in Java does, and finds no service. */
    private static final class TokenFirst extends Binder {
        private final int methods;
        private final AtomicInteger calls = new AtomicInteger();

        TokenFirst(int methods) {
            super("android.os.IServiceManager");
            this.methods = methods;
        }

        @Override
        protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
            if (code == COUNT_CALLS) {
                reply.writeInt(calls.getAndSet(0));
                return true;
            }
            calls.incrementAndGet();
            if (code > LAST_CALL_TRANSACTION) {
                return false;
            }
            data.enforceInterface(getInterfaceDescriptor());
            if (code > methods) {
                return false;
            }
            if (code == 2 && data.dataAvail() > 0) {
                reply.writeNoException();
                reply.writeStrongBinder(null);
            } else {
                reply.writeException(new NullPointerException());
            }
            return true;
        }
    }
}
