package io.jbinder.hidl;

import io.jbinder.kernel.KernelTransport;
import io.jbinder.transport.Payload;

/** Lets the kernel tests count what a hwbinder process holds, and write what no correct sender would. */
public final class HwInternals {
    private HwInternals() {}

    public static KernelTransport kernelOf(HwProcessState process) {
        return process.kernel;
    }

    public static Payload payloadOf(HwParcel parcel) {
        return parcel.payload;
    }
}
