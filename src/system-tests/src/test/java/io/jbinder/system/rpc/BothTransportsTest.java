package io.jbinder.system.rpc;

import static io.jbinder.system.core.Calls.call;
import static io.jbinder.system.core.Calls.service;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import io.jbinder.WireFormat;
import io.jbinder.system.core.Calls;
import io.jbinder.system.support.Lab;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** One object that is served through the driver and on a socket at once. */
class BothTransportsTest {
    private static final int CODE = IBinder.FIRST_CALL_TRANSACTION;

    @RegisterExtension
    @Order(0) // It looks for leaks after the sockets have closed.
    final Lab lab = new Lab();

    @RegisterExtension
    final Sockets sockets = new Sockets();

    private IBinder byDriver;
    private IBinder bySocket;

    @BeforeEach
    void serve() throws RemoteException {
        Binder object = service((_, reply) -> reply.writeBoolean(RpcSession.calling() != null));
        lab.androidManager("a14");
        ProcessState server = lab.open();
        server.startThreadPool();
        byDriver = Calls.publish(server, object, lab.open());
        RpcServer listening = sockets.serve(Link.UNIX, RpcServer.builder().root(object));
        bySocket = sockets.connect(Link.UNIX, listening.address(), RpcSession.builder())
                .getRootObject();
    }

    @Test
    void aParcelWithoutATargetGoesEitherWayButNotWithTheOthersProxy() throws RemoteException {
        for (Parcel data : List.of(Parcel.obtain(), Parcel.obtainForRpc(WireFormat.DEFAULT))) {
            try (data;
                    Parcel reply = Parcel.obtain()) {
                data.writeInterfaceToken(Calls.DESCRIPTOR);
                for (IBinder target : List.of(byDriver, bySocket)) {
                    target.transact(CODE, data, reply, 0);
                    reply.readException();
                    assertThat(reply.readBoolean()).isEqualTo(target == bySocket);
                }
                data.writeStrongBinder(byDriver);
                data.writeStrongBinder(bySocket);
                assertThatThrownBy(() -> byDriver.transact(CODE, data, null, 0))
                        .hasMessageContaining(bySocket.toString());
                assertThatThrownBy(() -> bySocket.transact(CODE, data, null, 0))
                        .hasMessageContaining(byDriver.toString());
            }
        }
    }

    @Test
    void proxiesAndParcelsOfTheOtherTransportAreRefusedByName() throws RemoteException {
        assertThatThrownBy(() -> call(bySocket, CODE, data -> data.writeStrongBinder(byDriver), _ -> null))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContainingAll(byDriver.toString(), "a socket");
        assertThatThrownBy(() -> call(byDriver, CODE, data -> data.writeStrongBinder(bySocket), _ -> null))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContainingAll(bySocket.toString(), "kernel driver");
        try (Parcel forDriver = Calls.request(byDriver, _ -> {});
                Parcel forSocket = Calls.request(bySocket, _ -> {})) {
            assertThatThrownBy(() -> bySocket.transact(CODE, forDriver, null, 0))
                    .hasMessageContaining("written for the kernel driver, so it cannot go through a socket");
            assertThatThrownBy(() -> byDriver.transact(CODE, forSocket, null, 0))
                    .hasMessageContaining("written for a socket, so it cannot go through the kernel driver");
        }
        assertThat(call(bySocket, Parcel::readBoolean)).isTrue();
        assertThat(call(byDriver, Parcel::readBoolean)).isFalse();
    }
}
