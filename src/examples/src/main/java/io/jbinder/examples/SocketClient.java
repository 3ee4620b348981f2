package io.jbinder.examples;

import io.jbinder.RemoteException;
import io.jbinder.RpcSession;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** Takes a seat in the room of a {@link SocketService}, and leaves without a goodbye. */
public final class SocketClient {
    private SocketClient() {}

    public static void main(String[] args) throws RemoteException, InterruptedException {
        if (args.length != 1) throw new IllegalArgumentException("Give the path of the service's socket");
        SocketAddress address = UnixDomainSocketAddress.of(args[0]);
        // One-way callbacks need a connection to arrive on.
        try (RpcSession session = RpcSession.builder().incomingThreads(1).connect(address)) {
            IRoom room = IRoom.Stub.asInterface(session.getRootObject());
            if (room == null) throw new IllegalStateException("The server has no root object");

            Listener listener = new Listener();
            ISeat seat = room.connect(listener);
            listener.printNext();
            seat.say("hello");
            listener.printNext();
        }
    }

    private static final class Listener extends IListener.Stub {
        private final BlockingQueue<String> heard = new LinkedBlockingQueue<>();

        @Override
        public void hear(String text) {
            heard.add(text);
        }

        void printNext() throws InterruptedException {
            System.out.println("heard: " + heard.take());
        }
    }
}
