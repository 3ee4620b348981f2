package io.jbinder.kernel;

import io.jbinder.memory.Counted;

/** The driver's number for a remote object, with one weak and one strong count of ours behind it. */
final class Handle extends Counted {
    final int number;
    private final KernelTransport transport;

    Handle(KernelTransport transport, int number) {
        this.transport = transport;
        this.number = number;
    }

    @Override
    protected void onLastRef() {
        transport.giveBack(KernelTransport.Loan.HANDLE, number);
    }
}
