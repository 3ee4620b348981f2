package io.jbinder.servicemanager;

import io.jbinder.hidl.IHwBinder;
import io.jbinder.servicemanager.LazyClients.Usage;

/**
 * One registration of a HIDL object, which is filed under each interface of its chain. No two are equal, since each has
 * its own {@code usage}.
 *
 * @param name the name with the most derived interface
 */
record HwService(HwName name, IHwBinder binder, int uid, int pid, Usage usage)
        implements LazyClients.Registration<HwService, IHwBinder> {
    HwService(HwName name, IHwBinder binder, int uid, int pid) {
        this(name, binder, uid, pid, new Usage());
    }

    /** As on Android, client callbacks end with the registration. */
    @Override
    public HwService topic() {
        return this;
    }

    @Override
    public String toString() {
        return name.toString();
    }
}
