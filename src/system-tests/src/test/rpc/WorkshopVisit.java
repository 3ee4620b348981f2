package io.jbinder.system.aidl;

import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import java.net.UnixDomainSocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.LinkedBlockingQueue;

/** Calls the release's own test service through its generated proxy, over a socket, and prints what comes back. */
public final class WorkshopVisit {
    public static void main(String[] args) throws Exception {
        var address = UnixDomainSocketAddress.of(args[0]);
        try (var _ = RpcServer.builder().root(new Workshop()).passDescriptors(true).bind(address);
                var session = RpcSession.builder().incomingThreads(1).passDescriptors(true).connect(address)) {
            visit(IWorkshop.Stub.asInterface(session.getRootObject()));
        }
    }

    private static void visit(IWorkshop workshop) throws Exception {
        print("proxy", !(workshop instanceof Workshop));
        Everything value = new Everything();
        value.text = "text";
        value.index = Map.of("key", List.of("b"));
        value.shapes = new Shape[] {Shape.size(Shape.Size.HUGE)};
        print("echo", workshop.echo(value).equals(value));

        int[] numbers = new int[2];
        List<String> words = new ArrayList<>();
        Shape shape = Shape.radius(3);
        workshop.fill(numbers, new Point(), words, new long[2][2], shape);
        print("fill", numbers, words, shape);
        print("wrap", workshop.wrap(List.of(1, "two"), Map.of("three", 4L)).getString("seen"));

        var events = new LinkedBlockingQueue<Integer>();
        var listener = new IWorkshop.IListener.Stub() {
            @Override
            public void onEvent(int number) {
                events.add(number);
            }
        };
        workshop.count(listener, 3);
        print("count", events.take(), events.take(), events.take());
        print("reverse", workshop.reverse(List.of(listener))[0] == listener);

        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        try (var out = pipe[1]) {
            workshop.writeTo(new ParcelFileDescriptor[] {out, out}, List.of(out));
        }
        print("writeTo", new ParcelFileDescriptor.AutoCloseInputStream(pipe[0]).readAllBytes());
    }

    private static void print(Object... values) {
        System.out.println(Arrays.deepToString(values));
    }
}
