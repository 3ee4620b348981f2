package io.jbinder.driver;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import io.jbinder.sys.Errno;
import io.jbinder.sys.Libc;
import io.jbinder.sys.uapi.binder_freeze_info;
import io.jbinder.sys.uapi.binder_frozen_status_info;
import io.jbinder.sys.uapi.binder_h;
import io.jbinder.sys.uapi.binder_node_info_for_ref;
import io.jbinder.sys.uapi.binder_version;
import io.jbinder.sys.uapi.binderfs_device;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** The ioctls that carry no transactions. Each returns a negative errno when it fails. */
public final class DeviceIoctls {
    public static final int PROTOCOL_VERSION = binder_h.BINDER_CURRENT_PROTOCOL_VERSION();
    public static final int MAX_DEVICE_NAME = binder_h.BINDERFS_MAX_NAME();

    private DeviceIoctls() {}

    /** Works on a descriptor that is not mapped yet, and leaves no record of the calling thread. */
    public static int version(int fd) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment version = binder_version.allocate(arena);
            int result = Libc.ioctl(fd, binder_h.BINDER_VERSION(), version.address());
            if (result < 0) return result;
            Libc.ioctl(fd, binder_h.BINDER_THREAD_EXIT(), 0);
            return version.get(JAVA_INT, binder_version.protocol_version$offset());
        }
    }

    /** Sets how many threads the driver may ask the process for. */
    public static int setMaxThreads(Device device, int count) {
        return withInt(device, binder_h.BINDER_SET_MAX_THREADS(), count);
    }

    public static int enableSpamReports(Device device) {
        return withInt(device, binder_h.BINDER_ENABLE_ONEWAY_SPAM_DETECTION(), 1);
    }

    /** Before Linux 5.1 the manager's node has id 0, whatever is asked for. */
    public static int becomeContextManager(Device device, long id, boolean wantsSecurityContext) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment node = arena.allocate(FlatObject.SIZE, Long.BYTES);
            FlatObject.putNode(node.address(), id, wantsSecurityContext);
            int result = device.ioctl(binder_h.BINDER_SET_CONTEXT_MGR_EXT(), node.address());
            return result == -Errno.EINVAL ? withInt(device, binder_h.BINDER_SET_CONTEXT_MGR(), 0) : result;
        }
    }

    public static int strongCount(Device device, int handle) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment info = binder_node_info_for_ref.allocate(arena);
            binder_node_info_for_ref.handle(info, handle);
            int result = device.ioctl(binder_h.BINDER_GET_NODE_INFO_FOR_REF(), info.address());
            return result < 0 ? result : binder_node_info_for_ref.strong_count(info);
        }
    }

    public static int freeze(Device device, int pid, boolean frozen, int timeoutMillis) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment info = binder_freeze_info.allocate(arena);
            binder_freeze_info.pid(info, pid);
            binder_freeze_info.enable(info, frozen ? 1 : 0);
            binder_freeze_info.timeout_ms(info, timeoutMillis);
            return device.ioctlOnce(binder_h.BINDER_FREEZE(), info.address());
        }
    }

    /** Bit 0: two-way calls were refused while {@code pid} was frozen. Bit 1: one-way calls were queued. */
    public static int frozenInfo(Device device, int pid) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment info = binder_frozen_status_info.allocate(arena);
            binder_frozen_status_info.pid(info, pid);
            int result = device.ioctl(binder_h.BINDER_GET_FROZEN_INFO(), info.address());
            if (result < 0) return result;
            return (binder_frozen_status_info.sync_recv(info) & 1)
                    | (binder_frozen_status_info.async_recv(info) & 1) << 1;
        }
    }

    public static int addDevice(String controlPath, String name) {
        int control = Libc.open(controlPath, Libc.O_RDONLY, 0);
        if (control < 0) return control;
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment device = binderfs_device.allocate(arena);
            binderfs_device.name(device).setString(0, name);
            return Libc.ioctl(control, (int) binder_h.BINDER_CTL_ADD(), device.address());
        } finally {
            Libc.close(control);
        }
    }

    private static int withInt(Device device, int request, int value) {
        try (Arena arena = Arena.ofConfined()) {
            return device.ioctl(request, arena.allocateFrom(JAVA_INT, value).address());
        }
    }
}
