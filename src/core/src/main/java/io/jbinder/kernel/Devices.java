package io.jbinder.kernel;

import io.jbinder.BinderException;
import io.jbinder.BinderException.Reason;
import io.jbinder.driver.Device;
import io.jbinder.driver.DeviceIoctls;
import io.jbinder.driver.DriverException;
import io.jbinder.sys.Libc;
import java.nio.file.Path;

/** Opens a device, and makes sure that it is one. */
final class Devices {
    private Devices() {}

    static Device open(Path path, int mappingSize) {
        int fd = Libc.open(path.toString(), Libc.O_RDWR, 0);
        if (fd < 0) throw HostErrors.cannotOpen(path, -fd);
        int version = DeviceIoctls.version(fd);
        if (version != DeviceIoctls.PROTOCOL_VERSION) {
            Libc.close(fd);
            throw version < 0
                    ? HostErrors.notBinder(path)
                    : HostErrors.wrongVersion(path, version, DeviceIoctls.PROTOCOL_VERSION);
        }
        try {
            return Device.map(fd, mappingSize);
        } catch (DriverException failure) {
            throw new BinderException(
                    Reason.OTHER, "Cannot " + failure.action() + " " + path + ": " + failure.getMessage(), failure);
        }
    }
}
