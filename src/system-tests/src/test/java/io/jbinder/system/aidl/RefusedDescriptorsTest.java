package io.jbinder.system.aidl;

import static io.jbinder.IBinder.FIRST_CALL_TRANSACTION;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.BadParcelableException;
import io.jbinder.Binder;
import io.jbinder.Bundle;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import io.jbinder.SharedMemory;
import io.jbinder.system.core.Calls;
import io.jbinder.system.rpc.Link;
import io.jbinder.system.rpc.Sockets;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.OpenFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** A call or reply that cannot be read leaves none of its descriptors open, without help from the collector. */
class RefusedDescriptorsTest {
    @Nested
    @Tag("host")
    class OverASocket extends Contract {
        @RegisterExtension
        final Sockets sockets = new Sockets();

        @Override
        IBinder publish(Binder object) throws RemoteException {
            RpcServer server = sockets.serve(Link.UNIX, RpcServer.builder().root(object));
            return sockets.connect(Link.UNIX, server.address(), RpcSession.builder())
                    .getRootObject();
        }
    }

    @Nested
    class ThroughTheDriver extends Contract {
        @RegisterExtension
        final Lab lab = new Lab();

        @Override
        IBinder publish(Binder object) throws RemoteException {
            lab.androidManager("a14");
            ProcessState server = lab.open();
            server.startThreadPool();
            return Calls.publish(server, object, lab.open());
        }
    }

    abstract static class Contract {
        private final String name = "refused-" + UUID.randomUUID();
        private final CompletableFuture<ParcelFileDescriptor> kept = new CompletableFuture<>();
        private Path path;

        abstract IBinder publish(Binder object) throws RemoteException;

        @BeforeEach
        void makeFile(@TempDir Path folder) throws IOException {
            path = Files.createFile(folder.resolve(name));
        }

        private ParcelFileDescriptor open() throws IOException {
            return ParcelFileDescriptor.open(path, ParcelFileDescriptor.MODE_READ_WRITE);
        }

        private IBinder stub() throws RemoteException {
            return publish(new IFiles.Stub() {
                @Override
                public void take(
                        ParcelFileDescriptor file, IFiles.Box box, Bundle bundle, SharedMemory memory, String last) {
                    kept.complete(file);
                    for (ParcelFileDescriptor other : new ParcelFileDescriptor[] {box.file, box.files[0]})
                        other.close();
                    box.more.setParcelable(null);
                    bundle.getParcelable("file", ParcelFileDescriptor.class).close();
                    memory.close();
                    throw new BadParcelableException("from the method");
                }

                @Override
                public ParcelFileDescriptor[] give() {
                    return new ParcelFileDescriptor[0];
                }
            });
        }

        private void take(IBinder target, String token, Consumer<Parcel> ending) throws Exception {
            try (ParcelFileDescriptor file = open();
                    SharedMemory memory = SharedMemory.create(name, 16);
                    Parcel data = Parcel.obtain(target)) {
                IFiles.Box box = new IFiles.Box();
                box.file = file;
                box.files = new ParcelFileDescriptor[] {file};
                box.more.setParcelable(file);
                Bundle bundle = new Bundle();
                bundle.putParcelable("file", file);
                data.writeInterfaceToken(token);
                data.writeTypedObject(file, 0);
                data.writeTypedObject(box, 0);
                data.writeTypedObject(bundle, 0);
                data.writeTypedObject(memory, 0);
                ending.accept(data);
                send(target, FIRST_CALL_TRANSACTION, data);
            }
        }

        private static void send(IBinder target, int code, Parcel data) throws RemoteException {
            try (Parcel reply = Parcel.obtain()) {
                assertThat(target.transact(code, data, reply, 0)).isTrue();
                reply.readException();
            }
        }

        @Test
        void aStubClosesWhatItHasReadOfACallThatItRefuses() throws Exception {
            IBinder stub = stub();
            assertThatThrownBy(() -> take(stub, IFiles.DESCRIPTOR.replace('F', 'P'), data -> data.writeString("last")))
                    .isInstanceOf(SecurityException.class);
            OpenFiles.awaitCount(name, 0);
            assertThatThrownBy(() -> take(stub, IFiles.DESCRIPTOR, _ -> {})).isInstanceOf(BadParcelableException.class);
            OpenFiles.awaitCount(name, 0);
            assertThatThrownBy(() -> take(stub, IFiles.DESCRIPTOR, data -> data.writeString(null)))
                    .isInstanceOf(NullPointerException.class);
            OpenFiles.awaitCount(name, 0);
            assertThatThrownBy(() -> take(stub, IFiles.DESCRIPTOR, data -> data.writeLong(-1)))
                    .hasMessageContaining("not fully consumed");
            OpenFiles.awaitCount(name, 0);
            assertThat(kept).isNotDone();
        }

        @Test
        void aMethodThatHasBeenCalledKeepsItsDescriptorsEvenIfItThrows() throws Exception {
            IBinder stub = stub();
            assertThatThrownBy(() -> take(stub, IFiles.DESCRIPTOR, data -> data.writeString("last")))
                    .hasMessageContaining("from the method");
            try (ParcelFileDescriptor file = kept.join()) {
                assertThat(file.getStatSize()).isZero();
            }
            OpenFiles.awaitCount(name, 0);
        }

        @Test
        void aHandwrittenHandlerAndTheSpecialCallsCloseThemToo() throws Exception {
            IBinder object = publish(new Binder() {
                @Override
                protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
                    if (code != FIRST_CALL_TRANSACTION) return false;
                    kept.complete(data.readFileDescriptor());
                    data.enforceNoDataAvail();
                    return true;
                }
            });
            for (int code :
                    new int[] {FIRST_CALL_TRANSACTION, IBinder.DUMP_TRANSACTION, IBinder.SHELL_COMMAND_TRANSACTION}) {
                try (ParcelFileDescriptor file = open();
                        Parcel data = Parcel.obtain(object)) {
                    data.writeFileDescriptor(file);
                    data.writeFileDescriptor(file);
                    assertThatThrownBy(() -> send(object, code, data)).isInstanceOf(BadParcelableException.class);
                }
                OpenFiles.awaitCount(name, 0);
            }
        }

        @Test
        void aProxyClosesWhatItHasReadOfABadReply() throws Exception {
            try (ParcelFileDescriptor file = open()) {
                IFiles files = IFiles.Stub.asInterface(publish(new Binder() {
                    @Override
                    protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
                        if (code != FIRST_CALL_TRANSACTION + 1) return false;
                        reply.writeNoException();
                        reply.writeInt(2);
                        reply.writeTypedObject(file, 0);
                        return true;
                    }
                }));
                assertThatThrownBy(files::give).isInstanceOf(BadParcelableException.class);
            }
            OpenFiles.awaitCount(name, 0);
        }
    }
}
