package io.jbinder.benchmarks;

import io.jbinder.RemoteException;
import io.jbinder.hidl.HwBinder;
import io.jbinder.hidl.HwParcel;
import io.jbinder.hidl.HwProcessState;
import io.jbinder.hidl.IHwBinder;
import java.nio.file.Path;
import java.util.Objects;

/** Our side of the hwbinder figures; gbinder.c is its twin. With no scenario it serves. */
public final class HwPeer extends HwBinder {
    private static final String INTERFACE = "jbinder.bench@1.0::IBench";
    private static final int NUMBER = 1;
    private static final int STRING = 2;
    private static final int WARM_UP_CALLS = 30_000;

    private HwPeer() {
        super(INTERFACE);
    }

    @Override
    protected void onTransact(int code, HwParcel request, HwParcel reply, int flags) {
        request.enforceInterface(INTERFACE);
        int value = code == STRING ? request.readString().length() : request.readInt32();
        reply.writeStatus(HwParcel.STATUS_SUCCESS);
        reply.writeInt32(value + 1);
    }

    private static void call(IHwBinder service, int code) throws RemoteException {
        try (HwParcel request = new HwParcel();
                HwParcel reply = new HwParcel()) {
            request.writeInterfaceToken(INTERFACE);
            if (code == STRING) request.writeString("sixteen letters.");
            else request.writeInt32(16);
            service.transact(code, request, reply, 0);
            reply.verifySuccess();
            Measure.require(reply.readInt32(), 17);
        }
    }

    public static void main(String[] scenarios) throws Exception {
        try (HwProcessState process = HwProcessState.open(Path.of("/dev/binder"))) {
            if (scenarios.length == 0) {
                process.serviceManager().addService("default", new HwPeer());
                System.out.println("ready");
                process.joinThreadPool();
            }
            IHwBinder service = Objects.requireNonNull(process.serviceManager().getService(INTERFACE, "default"));
            for (String scenario : scenarios) {
                int code = Measure.kindOf(scenario).equals("string") ? STRING : NUMBER;
                Measure.loopCost(scenario, WARM_UP_CALLS, Measure.CALLS, calls -> {
                    for (int i = 0; i < calls; i++) call(service, code);
                });
            }
        }
    }
}
