package io.jbinder.system.aidl;

import static io.jbinder.system.aidl.Values.point;

import io.jbinder.Binder;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Calls a stub through its proxy, and notes the results and the bytes. It may use only what was released. */
public final class OldProgram {
    private final StringBuilder notes = new StringBuilder();

    public static String run() throws RemoteException {
        OldProgram program = new OldProgram();
        program.call(IWorkshop.Stub.asInterface(program.inFrontOf(new Workshop())));
        return program.notes.toString();
    }

    private void note(Object... values) {
        notes.append(Arrays.deepToString(values)).append('\n');
    }

    /** A binder with no local interface, so that asInterface makes a proxy. */
    private Binder inFrontOf(Binder service) {
        return new Binder() {
            @Override
            protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
                boolean handled = service.transact(code, data, reply, flags);
                note(code, flags, data.dataSize(), reply == null ? -1 : reply.dataSize());
                return handled;
            }
        };
    }

    private void call(IWorkshop workshop) throws RemoteException {
        Everything value = new Everything();
        value.flag = true;
        value.small = -3;
        value.letter = 'x';
        value.big = 1L << 40;
        value.ratio = 0.5f;
        value.precise = -0.25;
        value.text = "text";
        value.bytes = new byte[] {1, 2, 3};
        value.words = new String[] {"a", null};
        value.points = List.of(point(1, 2));
        value.index = Map.of("key", List.of("b"));
        value.shapes = new Shape[] {Shape.palette(new byte[] {Color.GREEN}), Shape.size(Shape.Size.HUGE)};
        value.boxes = List.of(new Everything.Box<>());
        value.frozen = new Everything.Frozen.Builder().setWords(List.of("c")).build();
        note(HexFormat.of().formatHex(Values.bytesOf(value)));
        note(workshop.echo(value), workshop.echo(value).equals(value));

        int[] numbers = {50, 50};
        Point point = point(50, 50);
        List<String> words = new ArrayList<>(List.of("stale"));
        long[][] square = new long[2][2];
        Shape shape = Shape.radius(3);
        workshop.fill(numbers, point, words, square, shape);
        note(numbers, point, words, square, shape);

        Map<String, Point> places = new TreeMap<>(Map.of("old", point(1, 1)));
        workshop.fillNullable(null, point, places);
        note(point, places);

        IWorkshop.IListener listener = IWorkshop.IListener.Stub.asInterface(inFrontOf(new IWorkshop.IListener.Stub() {
            @Override
            public void onEvent(int number) {
                note("event " + number);
            }
        }));
        workshop.count(listener, 2);
        note(workshop.reverse(List.of(listener))[0].asBinder() == listener.asBinder());

        note(workshop.shout("loud"));
        note(workshop.wrap(List.of(1, "two"), Map.of("three", 4L)).getString("seen"));
        workshop.take("text", new Point[] {point});
        workshop.release();
    }
}
