package io.jbinder.socket;

import io.jbinder.BadParcelableException;
import io.jbinder.Binder;
import io.jbinder.BinderException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RemoteException;
import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;

/**
 * What the fuzzers share. Whatever a peer has said, once it hangs up its session must end, with no descriptor left and
 * no exception but those that name its fault.
 */
final class FuzzRig {
    private static final Log LOG = new Log();
    private static final Binder GIFT = new Binder();
    private static int descriptorsAtRest = Integer.MAX_VALUE;
    private static int runs;

    /** Does what the words of its request say, so that a peer can reach every part of a session. */
    static final Binder PUPPET = new Binder("fuzz.IPuppet") {
        @Override
        protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
            if (code < 0 || code > 1000) return false;
            obey(data, reply);
            return true;
        }
    };

    private FuzzRig() {}

    interface Speech {
        void to(RawPeer peer) throws IOException;
    }

    static RpcServer serve(RpcServer.Builder builder) {
        try {
            File folder = Files.createTempDirectory("fuzz").toFile();
            folder.deleteOnExit();
            File socket = new File(folder, "socket");
            socket.deleteOnExit();
            return builder.root(PUPPET).passDescriptors(true).bind(UnixDomainSocketAddress.of(socket.toPath()));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static void obey(Parcel data, Parcel reply) {
        try {
            for (int step = 0; step < 16 && data.dataAvail() >= 4; step++) {
                switch (data.readInt() & 7) {
                    case 0 -> reply.writeStrongBinder(GIFT);
                    case 1 -> reply.writeStrongBinder(data.readStrongBinder());
                    case 2 -> {
                        try (ParcelFileDescriptor file = data.readFileDescriptor()) {
                            reply.writeFileDescriptor(file);
                        }
                    }
                    case 3 -> callBack(data.readStrongBinder());
                    case 4 -> reply.appendFrom(data, 0, data.dataSize());
                    case 5 -> data.setDataPosition(4);
                    case 6 -> reply.writeStrongBinder(new Binder());
                    default -> reply.writeString(data.readString());
                }
            }
        } catch (BadParcelableException | RemoteException refused) {
            // The request may be anything.
        } catch (IllegalStateException failure) {
            if (!failure.getMessage().endsWith("was released")) throw new AssertionError(failure);
        } catch (RuntimeException failure) {
            throw new AssertionError(failure);
        }
    }

    private static void callBack(IBinder target) throws RemoteException {
        if (target == null || target instanceof Binder) return;
        try (Parcel data = Parcel.obtain(target);
                Parcel reply = Parcel.obtain();
                Parcel unsent = Parcel.obtain(target)) {
            data.writeStrongBinder(PUPPET);
            if (target.transact(1, data, reply, 0)) obey(reply, unsent);
        } finally {
            target.releaseProxy();
        }
    }

    static void speakAndLeave(RawPeer peer, Speech speech) throws IOException {
        try {
            speech.to(peer);
        } catch (EOFException cutShort) {
            // The other side has had enough.
        }
        peer.finish();
    }

    /** Lets a client of ours connect, get the root and call it, against a server that has said its all beforehand. */
    static void runClient(Speech server) throws IOException {
        ParcelFileDescriptor[] pair = ParcelFileDescriptor.createSocketPair();
        try (RawPeer peer = RawPeer.over(pair[0])) {
            speakAndLeave(peer, server);
            try (RpcSession session =
                    RpcSession.builder().passDescriptors(true).maxConnections(1).connect(() -> pair[1])) {
                callBack(session.getRootObject());
            } catch (BinderException | RemoteException | BadParcelableException refused) {
                // These are the ways to say that a server is broken.
            }
            peer.awaitEnd();
        }
    }

    static void check(RpcServer server) throws Exception {
        Calls.eventually(() -> {
            if (!server.sessions().isEmpty()) throw new AssertionError("A session has outlived its client");
        });
        for (Throwable thrown : LOG.thrown()) throw new AssertionError("An unexpected exception was logged", thrown);
        LOG.records.clear();
        if (++runs % 100 != 0) return;
        // The JVM itself opens a few as it goes.
        Calls.eventually(() -> {
            int open = new File("/proc/self/fd").list().length;
            descriptorsAtRest = Math.min(descriptorsAtRest, open);
            if (open > descriptorsAtRest + 20) throw new AssertionError(open + " descriptors are open");
        });
    }
}
