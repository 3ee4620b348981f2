package io.jbinder.testkit;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The devices {@code /dev/jbinder-test0} and up, for a kernel that cannot add any. One is free while it has no manager,
 * so the driver itself keeps two tests apart, even if they are in different JVMs.
 */
final class DevicePool {
    private static final AtomicInteger turn = new AtomicInteger();

    private DevicePool() {}

    /** All of them, starting one further on each time: the next one is the most likely to be free. */
    static List<Path> inTurn() {
        List<Path> devices = new ArrayList<>();
        while (Files.isWritable(device(devices.size()))) devices.add(device(devices.size()));
        Collections.rotate(devices, -turn.getAndIncrement());
        return devices;
    }

    private static Path device(int number) {
        return Path.of("/dev/jbinder-test" + number);
    }
}
