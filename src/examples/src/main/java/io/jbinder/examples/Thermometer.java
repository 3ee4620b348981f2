package io.jbinder.examples;

import io.jbinder.hidl.HwBinder;
import io.jbinder.hidl.HwBlob;
import io.jbinder.hidl.HwParcel;
import io.jbinder.hidl.HwProcessState;
import java.nio.file.Path;
import java.util.List;

/**
 * A HAL that a host serves in place of a device's own. Its interface is
 *
 * <pre>
 * package example.thermal&#64;1.0;
 * interface IThermometer {
 *     struct Reading { string sensor; float celsius; };
 *     read(string prefix) generates (vec&lt;Reading&gt; readings);
 * };
 * </pre>
 */
public final class Thermometer extends HwBinder {
    public static final String INTERFACE = "example.thermal@1.0::IThermometer";

    static final int READ = 1;
    // A string takes 16 bytes, and a struct is padded to the alignment of its widest member.
    static final int CELSIUS_OFFSET = 16;
    static final int READING_SIZE = 24;

    public record Reading(String sensor, float celsius) {}

    private final List<Reading> readings =
            List.of(new Reading("battery", 28.5f), new Reading("cpu0", 41f), new Reading("cpu1", 43.25f));

    public Thermometer() {
        super(INTERFACE);
    }

    @Override
    protected void onTransact(int code, HwParcel request, HwParcel reply, int flags) {
        if (code != READ) return;
        request.enforceInterface(INTERFACE);
        String prefix = request.readString();
        List<Reading> found = readings.stream()
                .filter(each -> each.sensor().startsWith(prefix))
                .toList();
        HwBlob structs = new HwBlob(found.size() * READING_SIZE);
        int at = 0;
        for (Reading reading : found) {
            structs.putString(at, reading.sensor());
            structs.putFloat(at + CELSIUS_OFFSET, reading.celsius());
            at += READING_SIZE;
        }
        reply.writeStatus(HwParcel.STATUS_SUCCESS);
        reply.writeVector(found.size(), structs);
    }

    /** Serves until it is stopped. The argument, if any, is the device. */
    public static void main(String[] args) throws Exception {
        Path device = args.length > 0 ? Path.of(args[0]) : HwProcessState.defaultDevice();
        try (HwProcessState process = HwProcessState.open(device)) {
            process.serviceManager().addService("default", new Thermometer());
            System.out.println("the thermometer is ready");
            process.joinThreadPool();
        }
    }
}
