package io.jbinder.kernel;

import io.jbinder.driver.Device;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The devices whose context manager is in this process. The C driver refuses a call to one from any other open of the
 * process. The Rust driver delivers it, and the caller hangs if no thread serves.
 */
final class OwnManagers {
    /** Each manager's open, and its device number. */
    private static final Map<Device, Long> NUMBERS = new ConcurrentHashMap<>();

    private OwnManagers() {}

    static void add(Device device) {
        long number = device.number();
        if (number < 0) return;
        NUMBERS.put(device, number);
        if (device.isClosing()) remove(device);
    }

    static void remove(Device device) {
        NUMBERS.remove(device);
    }

    static boolean runsOn(Device device) {
        return !NUMBERS.isEmpty() && NUMBERS.containsValue(device.number());
    }
}
