package io.jbinder.system.rpc;

import io.jbinder.system.rpc.AospSuite.Setup;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.RegisterExtension;

/** AOSP's own test of binder over sockets, against a Java server. Each case starts at least one JVM. */
class AospRpcTest {
    private static final Setup UNIX = new Setup("unix_domain_socket", false, 1, 1);
    private static final Setup UNIX_V0 = new Setup("unix_domain_socket", false, 0, 1);
    private static final Setup UNIX_TLS = new Setup("unix_domain_socket", true, 1, 1);
    private static final Setup BOOTSTRAP = new Setup("unix_domain_socket_bootstrap", false, 1, 1);
    private static final Setup INHERITED = new Setup("raw_uds", false, 1, 1);
    private static final Setup PRECONNECTED = new Setup("preconnected_uds", false, 1, 1);
    private static final Setup TCP = new Setup("inet_socket", false, 1, 1);
    private static final Setup TLS_V0 = new Setup("inet_socket", true, 1, 0);

    @RegisterExtension
    final Sockets sockets = new Sockets();

    @TestFactory
    @Tag("host")
    Stream<DynamicTest> aShortSet() throws IOException {
        AospSuite suite = new AospSuite(sockets);
        return Stream.of(
                        suite.some(UNIX, "RepeatBinder", "HoldBinder", "ManySessions", "SendMaxFiles", "Die"),
                        suite.some(UNIX_V0, "NestedTransactions", "ReceiveFile"),
                        suite.some(BOOTSTRAP, "MultipleSessions"),
                        suite.some(INHERITED, "ThreadingStressTest"),
                        suite.some(PRECONNECTED, "OnewayCallbackWithNoThread"),
                        suite.some(TCP, "SeparateRootObject", "OnewayCallQueueing", "SendFiles"),
                        suite.some(TLS_V0, "CallMeBack"))
                .flatMap(cases -> cases);
    }

    @TestFactory
    @Tag("host")
    @Tag("slow")
    Stream<DynamicTest> everyCase() throws IOException {
        return Stream.of(UNIX, TCP, UNIX_TLS, UNIX_V0, BOOTSTRAP, INHERITED, PRECONNECTED, TLS_V0)
                .flatMap(new AospSuite(sockets)::all);
    }

    @TestFactory
    @Tag("stock")
    @Tag("slow")
    Stream<DynamicTest> onVsock() throws IOException {
        return new AospSuite(sockets).all(new Setup("vm_socket", false, 1, 1));
    }
}
