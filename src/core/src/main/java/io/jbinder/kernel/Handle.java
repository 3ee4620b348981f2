package io.jbinder.kernel;

import io.jbinder.transport.ProxyCount;

/** The driver's number for a remote object, with one BC_INCREFS and one BC_ACQUIRE of ours behind it. */
final class Handle extends ProxyCount {
    final int number;
    private final KernelTransport transport;

    Handle(KernelTransport transport, int number) {
        this.transport = transport;
        this.number = number;
    }

    @Override
    protected void onLastRef() {
        transport.handles.remove(this);
        transport.release(KernelTransport.Resource.HANDLE, number);
    }
}
