package io.jbinder.system.aidl;

import static io.jbinder.system.aidl.Values.point;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.BadParcelableException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.system.support.Lab;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Our generated code against the C++ that Android 14's aidl makes of the same files, in {@code shapes.cpp}. */
@Tag("slow")
@Tag("android15")
class Aidl14PeerTest {
    @RegisterExtension
    static final Lab lab = new Lab();

    private static final Shapes JAVA = new Shapes();
    private static IShapes cpp;

    @BeforeAll
    static void start() {
        lab.androidManager("a15");
        lab.cpp("a15", "shapes").awaitLine("serving");
        ProcessState process = lab.open();
        process.startThreadPool();
        cpp = IShapes.Stub.asInterface(process.serviceManager().checkService("shapes"));
    }

    @Test
    void ourProxyReadsAndWritesEveryMemberAndElement() throws Exception {
        assertThat(cpp.shapes()).containsExactly(JAVA.shapes());
        assertThat(cpp.grid()).isEqualTo(JAVA.grid());
        assertThat(cpp.matches(JAVA.shapes(), JAVA.grid())).isTrue();
        assertThat(cpp.matches(new Shape[] {new Shape()}, JAVA.grid())).isFalse();
    }

    @Test
    void fixedArraysAndUnionsGoInEveryDirection() throws Exception {
        byte[] colors = new byte[2];
        Point[] line = {point(1, 2), point(3, 4)};
        Shape shape = new Shape();

        assertThat(cpp.turn(new int[][] {{1, 2}, {3, 4}}, colors, line, shape)).isDeepEqualTo(new int[][] {
            {1, 3}, {2, 4}
        });
        assertThat(colors).containsExactly(Color.BLUE, Color.DARK);
        assertThat(line).containsExactly(point(3, 4), point(1, 2));
        assertThat(shape).isEqualTo(Shape.area(7));
    }

    @Test
    void itsProxyCallsOurStub() throws Exception {
        assertThat(cpp.visit(JAVA)).isEqualTo("ok");
    }

    @Test
    void itsStubRefusesTrailingBytesAsOursDoes() throws Exception {
        try (Parcel data = Parcel.obtain(cpp.asBinder());
                Parcel reply = Parcel.obtain()) {
            data.writeInterfaceToken(IShapes.DESCRIPTOR);
            data.writeTypedArray(JAVA.shapes(), 0);
            data.writeTypedObject(JAVA.grid(), 0);
            data.writeInt(0);
            for (IBinder stub : List.of(cpp.asBinder(), JAVA)) {
                assertThatThrownBy(() -> {
                            stub.transact(IBinder.FIRST_CALL_TRANSACTION + 2, data, reply, 0);
                            reply.readException();
                        })
                        .isInstanceOf(BadParcelableException.class)
                        .hasMessageContaining("not fully consumed");
            }
        }
    }

    private static final class Shapes extends IShapes.Stub {
        @Override
        public Shape[] shapes() {
            return new Shape[] {
                new Shape(),
                Shape.name("r\u00f8\ud801\udc37"),
                Shape.corner(point(3, -4)),
                Shape.color(Color.DARK),
                Shape.palette(new byte[] {Color.BLUE, Color.DARK}),
                Shape.size(Shape.Size.HUGE),
                Shape.filled(true),
                Shape.letter('\uffe5'),
                Shape.area(-0.5),
                Shape.labels(List.of("a", "")),
                Shape.path(new Point[] {point(1, 2), null}),
                Shape.path(null),
                Shape.other(Shape.Tag.area)
            };
        }

        @Override
        public Grid grid() {
            Grid grid = new Grid();
            grid.cells[1][2] = -6;
            grid.key = new byte[] {1, 2, 3, 4, -1};
            grid.switches = new boolean[] {true, false};
            grid.letters = new char[] {'a', '\uffe5'};
            grid.stamps = new long[] {-1, 1L << 40};
            grid.names = new String[] {"left", ""};
            grid.corners = new Point[][] {{point(1, 2), point(3, 4)}};
            grid.sparse = new String[] {null, "last"};
            return grid;
        }

        @Override
        public boolean matches(Shape[] shapes, Grid grid) {
            return Arrays.equals(shapes, shapes()) && grid.equals(grid());
        }

        @Override
        public int[][] turn(int[][] square, byte[] colors, Point[] line, Shape shape) {
            colors[0] = Color.BLUE;
            colors[1] = Color.DARK;
            Collections.reverse(Arrays.asList(line));
            shape.setArea(shape.getRadius());
            return new int[][] {{square[0][0], square[1][0]}, {square[0][1], square[1][1]}};
        }

        @Override
        public String visit(IShapes other) {
            throw new UnsupportedOperationException("Only C++ visits");
        }
    }
}
