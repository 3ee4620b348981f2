package io.jbinder.benchmarks.sockets;

import static java.util.Objects.requireNonNull;

import io.jbinder.RemoteException;
import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import io.jbinder.RpcTls;
import io.jbinder.benchmarks.sockets.Load.Work;
import java.net.SocketAddress;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;

/** Our server and client, on generated code and with the default options; see {@link Rounds}. */
public final class BinderSide extends IEveryday.Stub {
    private final Semaphore posts = new Semaphore(0);

    private BinderSide() {}

    public static void main(String[] args) throws Exception {
        SocketAddress address = Rounds.parse(args[1]);
        RpcServer.Builder serving = RpcServer.builder().root(new BinderSide());
        RpcSession.Builder connecting = RpcSession.builder();
        if (args[1].startsWith("tls:")) {
            Path pem = Path.of(System.getProperty("pem"));
            RpcTls tls = RpcTls.load(pem, pem).trust(pem);
            serving.tls(tls);
            connecting.tls(tls);
        }
        if (args[0].equals("serve")) {
            RpcServer server = serving.bind(address);
            Rounds.announce(args[1], server.address());
            server.join();
            return;
        }
        Rounds.run(() -> {
            IEveryday root = rootOf(connecting.connect(address));
            return (work, size) -> prepare(root, address, work, size);
        });
    }

    private static IEveryday rootOf(RpcSession session) throws RemoteException {
        return requireNonNull(IEveryday.Stub.asInterface(session.getRootObject()));
    }

    private static Callable<Integer> prepare(IEveryday root, SocketAddress address, Work work, int size) {
        byte[] bytes = new byte[size];
        return switch (work) {
            case CALL -> () -> root.call(bytes);
            case ONEWAY ->
                () -> {
                    for (int i = 0; i < Load.POSTS; i++) root.post(bytes);
                    root.awaitPosts(Load.POSTS);
                    return size;
                };
            case CALLBACK -> () -> root.callBack(new Listener(), size);
            case TEXT -> {
                String text = "x".repeat(size);
                yield () -> root.echoText(text).length();
            }
            case CONTACTS -> {
                Contact[] contacts =
                        IntStream.range(0, size).mapToObj(BinderSide::contact).toArray(Contact[]::new);
                yield () -> root.echoContacts(contacts).length;
            }
            case CONNECT ->
                () -> {
                    try (RpcSession session = RpcSession.builder().connect(address)) {
                        return rootOf(session).call(bytes);
                    }
                };
        };
    }

    private static Contact contact(int number) {
        Contact made = new Contact();
        made.id = number;
        made.name = "Contact number " + number;
        made.address = "contact." + number + "@example.org";
        made.labels = new String[] {"family", "starred"};
        made.groups = new int[8];
        made.digest = new byte[16];
        return made;
    }

    private static final class Listener extends IListener.Stub {
        @Override
        public int hear(int value) {
            return value;
        }
    }

    @Override
    public int call(byte[] bytes) {
        return bytes.length;
    }

    @Override
    public void post(byte[] bytes) {
        posts.release();
    }

    @Override
    public void awaitPosts(int count) {
        posts.acquireUninterruptibly(count);
    }

    @Override
    public int callBack(IListener listener, int value) throws RemoteException {
        return listener.hear(value);
    }

    @Override
    public String echoText(String text) {
        return text;
    }

    @Override
    public Contact[] echoContacts(Contact[] contacts) {
        return contacts;
    }
}
