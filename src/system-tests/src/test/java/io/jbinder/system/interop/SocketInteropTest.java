package io.jbinder.system.interop;

import io.jbinder.system.rpc.Link;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

class SocketInteropTest {
    @Nested
    @Tag("host")
    @ParameterizedClass(name = "{0}, version {1}")
    @CsvSource({"UNIX, 0", "UNIX, 1", "TCP, 0", "TCP, 1", "TLS, 0", "TLS, 1"})
    class OnTheHost extends SocketContract {
        OnTheHost(Link link, int version) {
            super(link, version);
        }
    }

    /** Debian's kernel has vsock's loopback, and the guest has no vsock device that could lead out of it. */
    @Nested
    @Tag("stock")
    class OverVsock extends SocketContract {
        OverVsock() {
            super(Link.VSOCK, 1);
        }
    }
}
