package io.jbinder.system.hidl;

import io.jbinder.RemoteException;
import io.jbinder.hidl.HwParcel;
import io.jbinder.hidl.IHwBinder;
import io.jbinder.servicemanager.ServiceManagerDaemon;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Function;

/** What the hwbinder tests share. */
public final class HwLab {
    private HwLab() {}

    /** Starts our hwservicemanager on the lab's device, with a policy file if one is given. */
    public static Child manager(Lab lab, String... policy) {
        Child manager = lab.java(HwLab.class, policy);
        manager.awaitLine("hwservicemanager ready");
        return manager;
    }

    static <T> T call(IHwBinder target, String token, int code, Consumer<HwParcel> in, Function<HwParcel, T> out)
            throws RemoteException {
        try (HwParcel data = new HwParcel();
                HwParcel answer = new HwParcel()) {
            data.writeInterfaceToken(token);
            in.accept(data);
            target.transact(code, data, answer, 0);
            answer.verifySuccess();
            return out.apply(answer);
        }
    }

    public static void main(String[] args) {
        // The lab shows a child its device there.
        ServiceManagerDaemon.Builder daemon =
                ServiceManagerDaemon.builder().hwbinder().device(Path.of("/dev/binder"));
        if (args.length > 0) daemon.policy(Path.of(args[0]));
        daemon.run();
    }
}
