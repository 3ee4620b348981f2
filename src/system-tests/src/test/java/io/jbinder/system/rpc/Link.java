package io.jbinder.system.rpc;

/** What a client and a server talk over. */
public enum Link {
    UNIX,
    TCP,
    /** Over TCP. */
    TLS,
    /** Only for tests that run in our guest: on a virtual machine, vsock may lead out of it. */
    VSOCK
}
