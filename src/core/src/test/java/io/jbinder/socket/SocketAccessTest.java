package io.jbinder.socket;

import static io.jbinder.socket.Calls.ask;
import static io.jbinder.socket.Calls.call;
import static io.jbinder.socket.Calls.echo;
import static io.jbinder.socket.Calls.service;
import static io.jbinder.socket.Failures.assertFails;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.AbstractUnixAddress;
import io.jbinder.Binder;
import io.jbinder.BinderException.Reason;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.PermissionController;
import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import io.jbinder.memory.Descriptor;
import io.jbinder.sys.Libc;
import java.io.FileNotFoundException;
import java.net.BindException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Who gets in, and what a handler learns of them. */
class SocketAccessTest extends SocketTest {
    @Test
    void onAUnixSocketTheKernelNamesTheCaller() throws Exception {
        IBinder root =
                start(service((_, reply) -> reply.writeString(Binder.getCallingPid() + " " + Binder.getCallingUid())));
        assertThat(ask(root, Parcel::readString))
                .isEqualTo(ProcessHandle.current().pid() + " " + Files.getAttribute(folder, "unix:uid"));
    }

    /** A socket pair that this process made would name this process, whoever holds the other end. */
    @ParameterizedTest
    @EnumSource(names = {"TCP", "TLS", "BOOTSTRAP"})
    void elsewhereACallerHasNoUidAndNoPermission(Kind kind) throws Exception {
        IBinder root = start(kind, service((_, reply) -> {
            assertThatThrownBy(Binder::getCallingPid).isInstanceOf(SecurityException.class);
            assertThat(PermissionController.checkCallingPermission("any")).isFalse();
            long token = Binder.clearCallingIdentity();
            assertThat(Binder.getCallingPid()).isEqualTo(ProcessHandle.current().pid());
            Binder.restoreCallingIdentity(token);
            reply.writeInt(Binder.getCallingUid());
        }));
        assertThatThrownBy(() -> ask(root, reply -> {
                    reply.readException();
                    return null;
                }))
                .isInstanceOf(SecurityException.class)
                .hasMessageContaining("no uid or pid");
    }

    /** Both are refused before any socket is made. */
    @Test
    void plainTcpBeyondLoopbackNeedsAnOption() {
        InetSocketAddress everywhere = new InetSocketAddress(0);
        Settings settings = new Settings();
        assertThatThrownBy(() -> Addresses.requireSafe(everywhere, settings))
                .hasMessageContaining("allowRemotePlainTcp");
        assertThatThrownBy(() -> serving.root(echo()).bind(everywhere)).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> connecting.connect(everywhere)).isInstanceOf(IllegalArgumentException.class);
        settings.allowRemotePlainTcp = true;
        Addresses.requireSafe(everywhere, settings);
    }

    @Test
    void aSocketFileIsPrivateUnlessAModeIsGivenAndGoesWithItsServer() throws Exception {
        Path file = path().getPath();
        serve(echo());
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
        server.close();
        assertThat(file).doesNotExist();
        serving.socketMode(PosixFilePermissions.fromString("rw-rw-rw-"));
        serve(echo());
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-rw-rw-");
        Files.delete(file);
        Files.writeString(file, "somebody else's");
        server.close();
        assertThat(file).hasContent("somebody else's");
    }

    @Test
    void onlyAStaleSocketIsReplaced() throws Exception {
        assertThatThrownBy(() -> connecting.connect(path())).hasCauseInstanceOf(FileNotFoundException.class);
        Endpoints.bind(path()).drop();
        assertThatThrownBy(() -> connecting.connect(path())).hasCauseInstanceOf(ConnectException.class);
        Path link = Files.createSymbolicLink(folder.resolve("link"), path().getPath());
        Path text = Files.writeString(folder.resolve("text"), "kept");
        for (Path other : new Path[] {link, text, Files.createDirectory(folder.resolve("folder"))}) {
            assertThatThrownBy(() -> serving.root(echo()).bind(UnixDomainSocketAddress.of(other)))
                    .hasMessageContaining("no socket");
        }
        assertThat(text).hasContent("kept");

        start(echo());
        assertThatThrownBy(() -> serving.bind(path())).hasCauseInstanceOf(BindException.class);
        assertThat(keep(connecting.connect(path())).getRootObject().pingBinder())
                .isTrue();
        assertThat(log.records).isEmpty();
    }

    @Test
    void aPathThatIsTooLongIsNamed() {
        assertThatThrownBy(() -> serving.root(echo()).bind(UnixDomainSocketAddress.of(folder.resolve("x".repeat(108)))))
                .hasMessageContaining("1 to 107 bytes");
    }

    @Test
    void aCallerIsToldThatNobodyListens() throws Exception {
        server = serving.root(echo()).bind(ANY_PORT);
        server.close();
        UnixDomainSocketAddress stale = UnixDomainSocketAddress.of(folder.resolve("stale"));
        Endpoints.bind(stale).drop();
        for (SocketAddress address : List.of(path(), stale, abstractName(), server.address())) {
            assertFails(() -> connecting.connect(address), Reason.NO_SERVER, "Cannot connect");
        }
        assertFails(
                () -> serving.bind(UnixDomainSocketAddress.of(folder.resolve("absent/socket"))),
                Reason.OTHER,
                "its folder does not exist");
    }

    @Test
    void aSocketThatIsBoundAndNotYetListeningIsNotStale() throws Exception {
        Descriptor bound = Endpoints.bind(path());
        keep(bound::drop);
        assertThatThrownBy(() -> serve(echo())).hasCauseInstanceOf(BindException.class);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void ofBindsThatRaceOneSucceeds(boolean stale) throws Exception {
        int racers = 4;
        for (int round = 0; round < 300; round++) {
            if (stale) Endpoints.bind(path()).drop();
            CyclicBarrier start = new CyclicBarrier(racers);
            List<Future<RpcServer>> binds = new ArrayList<>();
            for (int i = 0; i < racers; i++) {
                binds.add(inThread(false, () -> {
                    start.await();
                    return RpcServer.builder().root(echo()).bind(path());
                }));
            }
            List<RpcServer> winners = new ArrayList<>();
            for (Future<RpcServer> bind : binds) {
                try {
                    winners.add(keep(bind.get()));
                } catch (ExecutionException lost) {
                    assertThat(lost.getCause()).hasCauseInstanceOf(BindException.class);
                }
            }
            assertThat(winners).hasSize(1);
            connecting.connect(path()).close();
            winners.getFirst().close();
            assertThat(folder).isEmptyDirectory();
        }
    }

    private AbstractUnixAddress abstractName() {
        return new AbstractUnixAddress("jbinder-tést-" + UUID.randomUUID());
    }

    @Test
    void anAbstractNameIsAUnixSocketWithoutAFile() throws Exception {
        AbstractUnixAddress name = abstractName();
        serving.passDescriptors(true).root(service((data, reply) -> {
            data.readFileDescriptor().close();
            reply.writeInt(Binder.getCallingPid());
        }));
        server = keep(serving.bind(name));
        assertThat(server.address()).isEqualTo(name);
        // The kernel would show a zero at the end as another @.
        assertThat(new String(Files.readAllBytes(Path.of("/proc/net/unix")), UTF_8))
                .contains(" @" + name.name() + "\n");
        assertThatThrownBy(() -> serving.bind(name)).hasCauseInstanceOf(BindException.class);

        client = keep(connecting.passDescriptors(true).connect(name));
        assertThat(client.peerAddress()).isEqualTo(name);
        ParcelFileDescriptor file = keep(ParcelFileDescriptor.fromFd(0));
        assertThat(call(client.getRootObject(), data -> data.writeFileDescriptor(file), Parcel::readInt))
                .isEqualTo((int) ProcessHandle.current().pid());
        server.close();
        keep(serving.bind(name));
    }

    @Test
    void anAbstractNameMayFillTheAddressWithZeros() {
        String start = "jbinder-" + UUID.randomUUID();
        AbstractUnixAddress padded = new AbstractUnixAddress(start + "\0".repeat(107 - start.length()));
        assertThat(keep(serving.root(echo()).bind(padded)).address()).isEqualTo(padded);
        keep(connecting.connect(padded));
        assertFails(() -> connecting.connect(new AbstractUnixAddress(start)), Reason.NO_SERVER, "unix:@" + start);
        for (String name : List.of("", padded.name() + "x")) {
            assertThatThrownBy(() -> serving.bind(new AbstractUnixAddress(name)))
                    .hasMessageContaining("1 to 107 bytes");
        }
    }

    @Test
    void aPathThatStartsWithAnAtSignStaysAPath() {
        assertThatThrownBy(() -> connecting.connect(UnixDomainSocketAddress.of("@absent")))
                .hasMessageContaining("unix:./@absent")
                .hasCauseInstanceOf(FileNotFoundException.class);
    }

    @Test
    void allowUidsDecidesOnBothSidesAndLetsInNobodyWithoutAUid() throws Exception {
        int own = Libc.geteuid();
        serving.root(echo());
        for (SocketAddress address : List.of(path(), abstractName())) {
            server = serving.allowUids(uid -> uid != own).bind(address);
            assertFails(() -> RpcSession.builder().connect(address), Reason.OTHER, "not allow our uid");
            assertThat(log.text()).contains("the client has uid " + own);
            server.close();
            keep(serving.allowUids(uid -> uid == own).bind(address));
            assertFails(() -> connecting.allowUids(uid -> uid != own).connect(address), Reason.NOT_TRUSTED, "has uid");
            keep(connecting.allowUids(uid -> uid == own).connect(address));
        }
        server = keep(serving.allowUids(_ -> true).bind(ANY_PORT));
        assertFails(() -> RpcSession.builder().connect(server.address()), Reason.OTHER, "hung up");
        assertFails(() -> connecting.allowUids(_ -> true).connect(server.address()), Reason.NOT_TRUSTED, "no uid");
    }
}
