package io.jbinder.examples;

import io.jbinder.RemoteException;
import io.jbinder.examples.Thermometer.Reading;
import io.jbinder.hidl.HwBlob;
import io.jbinder.hidl.HwParcel;
import io.jbinder.hidl.HwProcessState;
import io.jbinder.hidl.IHwBinder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Prints what the {@link Thermometer} reads for the processors. The argument, if any, is the device. */
public final class ThermometerClient {
    private ThermometerClient() {}

    public static List<Reading> read(IHwBinder thermometer, String prefix) throws RemoteException {
        try (HwParcel request = new HwParcel();
                HwParcel reply = new HwParcel()) {
            request.writeInterfaceToken(Thermometer.INTERFACE);
            request.writeString(prefix);
            thermometer.transact(Thermometer.READ, request, reply, 0);
            reply.verifySuccess();
            HwBlob structs = reply.readVector(Thermometer.READING_SIZE);
            List<Reading> readings = new ArrayList<>();
            for (int at = 0; at < structs.size(); at += Thermometer.READING_SIZE) {
                String sensor = reply.readEmbeddedString(structs, at);
                readings.add(new Reading(sensor, structs.getFloat(at + Thermometer.CELSIUS_OFFSET)));
            }
            return readings;
        }
    }

    public static void main(String[] args) throws Exception {
        try (HwProcessState process =
                HwProcessState.open(args.length > 0 ? Path.of(args[0]) : HwProcessState.defaultDevice())) {
            IHwBinder thermometer =
                    process.serviceManager().waitForService(Thermometer.INTERFACE, "default", Duration.ofSeconds(30));
            if (thermometer == null) throw new IllegalStateException("Start Thermometer first");
            for (Reading each : read(thermometer, "cpu")) System.out.println(each.sensor() + ": " + each.celsius());
        }
    }
}
