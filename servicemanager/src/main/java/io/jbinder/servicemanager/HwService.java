package io.jbinder.servicemanager;

import io.jbinder.hidl.IHwBinder;

/** One registration of a HIDL object, which is filed under each interface of its chain. */
final class HwService {
    /** With the most derived interface. */
    final HwName name;

    final IHwBinder binder;
    final int uid;
    final int pid;

    /** What its client callbacks were told last. */
    boolean hasClients;
    /** The ticks in a row that found no client. */
    int idleTicks;

    HwService(HwName name, IHwBinder binder, int uid, int pid) {
        this.name = name;
        this.binder = binder;
        this.uid = uid;
        this.pid = pid;
    }

    @Override
    public String toString() {
        return name.toString();
    }
}
