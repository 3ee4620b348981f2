package io.jbinder.servicemanager;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import io.jbinder.sys.Errno;
import io.jbinder.sys.Libc;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.HashSet;
import java.util.OptionalInt;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Users and groups as the C library sees them, so that LDAP, sssd and systemd's dynamic users count too. */
final class SystemAccounts implements Accounts {
    // struct passwd and struct group both start with two pointers and the id; passwd goes on with the gid.
    private static final int RECORD_SIZE = 64;
    private static final int NAME_OFFSET = 0;
    private static final int ID_OFFSET = 16;
    private static final int PRIMARY_GROUP_OFFSET = 20;

    private static final int ERANGE = 34;
    private static final long MAX_STRINGS = 64L << 20;
    private static final int NGROUPS_MAX = 65_536;

    @Override
    public OptionalInt uidOf(String user) {
        return idOf("getpwnam_r", user);
    }

    @Override
    public OptionalInt gidOf(String group) {
        return idOf("getgrnam_r", group);
    }

    @Override
    public Set<Integer> groupsOf(int uid) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment user = lookUp(arena, "getpwuid_r", uid);
            if (user == null) {
                return Set.of();
            }
            MemorySegment gids = arena.allocate(JAVA_INT, NGROUPS_MAX);
            MemorySegment count = arena.allocateFrom(JAVA_INT, NGROUPS_MAX);
            long name = user.get(ADDRESS, NAME_OFFSET).address();
            int primary = user.get(JAVA_INT, PRIMARY_GROUP_OFFSET);
            if (Libc.call("getgrouplist", name, primary, gids.address(), count.address()) < 0) {
                throw new IllegalStateException("getgrouplist failed");
            }
            Set<Integer> groups = new HashSet<>();
            for (int i = 0; i < count.get(JAVA_INT, 0); i++) {
                groups.add(gids.getAtIndex(JAVA_INT, i));
            }
            return groups;
        }
    }

    private static OptionalInt idOf(String function, String name) {
        if (name.indexOf('\0') >= 0) {
            return OptionalInt.empty();
        }
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment entry =
                    lookUp(arena, function, arena.allocateFrom(name).address());
            return entry == null ? OptionalInt.empty() : OptionalInt.of(entry.get(JAVA_INT, ID_OFFSET));
        }
    }

    private static @Nullable MemorySegment lookUp(Arena arena, String function, long key) {
        MemorySegment entry = arena.allocate(RECORD_SIZE, ADDRESS.byteAlignment());
        MemorySegment result = arena.allocate(ADDRESS);
        int error = ERANGE;
        for (long size = 4096; error == ERANGE && size <= MAX_STRINGS; size *= 4) {
            error = Libc.call(
                    function, key, entry.address(), arena.allocate(size).address(), size, result.address());
        }
        if (error != 0 && error != Errno.ENOENT && error != Errno.ESRCH) {
            throw new IllegalStateException(function + " failed with errno " + error);
        }
        return result.get(ADDRESS, 0).address() == 0 ? null : entry;
    }
}
