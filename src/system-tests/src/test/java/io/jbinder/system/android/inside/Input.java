package io.jbinder.system.android.inside;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import android.graphics.Matrix;
import android.os.Parcel;
import android.view.InputDevice;
import android.view.InputEvent;
import android.view.KeyEvent;
import android.view.MotionEvent;
import android.view.MotionEvent.PointerCoords;
import android.view.MotionEvent.PointerProperties;

/** Input events, through Android's API. */
public final class Input {
    private Input() {}

    /** A finger and a pen, with one sample of history, in which no two fields are alike. */
    static MotionEvent gesture() {
        PointerProperties[] pointers = {
            pointer(3, MotionEvent.TOOL_TYPE_FINGER), pointer(7, MotionEvent.TOOL_TYPE_STYLUS)
        };
        PointerCoords pen = at(30, 40);
        pen.orientation = 0.5f;
        pen.setAxisValue(MotionEvent.AXIS_TILT, 0.25f);
        MotionEvent event = MotionEvent.obtain(
                1000,
                2000,
                MotionEvent.ACTION_MOVE,
                2,
                pointers,
                new PointerCoords[] {at(10, 20), pen},
                0x41,
                MotionEvent.BUTTON_STYLUS_PRIMARY,
                1.5f,
                2.5f,
                9,
                MotionEvent.EDGE_LEFT,
                InputDevice.SOURCE_TOUCHSCREEN,
                5,
                MotionEvent.FLAG_WINDOW_IS_OBSCURED);
        event.addBatch(3000, new PointerCoords[] {at(11, 21), at(0, 41)}, 0x1000);
        event.offsetLocation(100, 200);
        event.setActionButton(MotionEvent.BUTTON_TERTIARY | MotionEvent.BUTTON_BACK);
        return event;
    }

    public static byte[] gestureBytes() {
        return bytesOf(gesture());
    }

    /** Checks what Android's getters say about the gesture, and writes it again. */
    public static byte[] readGesture(byte[] bytes) {
        MotionEvent event = (MotionEvent) read(bytes);
        assertThat(new long[] {event.getDownTime(), event.getHistoricalEventTime(0), event.getEventTime()})
                .containsExactly(1000, 2000, 3000);
        assertThat(new int[] {
                    event.getDeviceId(), event.getDisplayId(), event.getFlags(), event.getMetaState(),
                    event.getEdgeFlags(), event.getButtonState(), event.getActionButton(), event.findPointerIndex(7)
                })
                .containsExactly(9, 5, 1, 0x1041, 4, 0x20, 12, 1);
        assertThat(new float[] {event.getX(), event.getY(), event.getRawX(), event.getRawY(), event.getX(1)})
                .containsExactly(111, 221, 11, 21, 100);
        PointerCoords pen = at(1, 1);
        event.getHistoricalPointerCoords(1, 0, pen);
        assertThat(new float[] {pen.x, pen.y, pen.orientation, pen.getAxisValue(MotionEvent.AXIS_TILT)})
                .containsExactly(130, 240, 0.5f, 0.25f);
        assertThat(event.isTouchEvent()).isTrue();
        assertThat(event.toString()).contains("ACTION_MOVE", "TOOL_TYPE_STYLUS");
        assertThatIllegalArgumentException().isThrownBy(() -> event.getX(2));
        assertThatIllegalArgumentException().isThrownBy(() -> event.getHistoricalX(1));
        return bytesOf(MotionEvent.obtain(event));
    }

    public static void motionsCanBeMovedAndSplit() {
        MotionEvent event = MotionEvent.obtainNoHistory(gesture());
        event.setAction(MotionEvent.ACTION_POINTER_UP | 1 << MotionEvent.ACTION_POINTER_INDEX_SHIFT);
        MotionEvent pen = event.split(1 << 7);
        assertThat(new int[] {pen.getAction(), pen.getPointerCount(), pen.getPointerId(0), pen.getHistorySize()})
                .containsExactly(MotionEvent.ACTION_UP, 1, 7, 0);
        assertThat(new float[] {pen.getX(), pen.getY(), pen.getRawY()}).containsExactly(100, 241, 41);

        Matrix quarterTurn = new Matrix();
        quarterTurn.setValues(new float[] {0, -1, 0, 1, 0, 0, 0, 0, 1});
        event.transform(quarterTurn);
        event.scale(2);
        MotionEvent sent = (MotionEvent) read(bytesOf(event));
        assertThat(new float[] {sent.getX(), sent.getY(), sent.getX(1), sent.getY(1), sent.getRawX()})
                .containsExactly(new float[] {-442, 222, -482, 200, 22}, within(0.01f));
    }

    public static void keysHaveNamesAndIds() {
        assertThat(KeyEvent.keyCodeFromString("KEYCODE_VOLUME_UP")).isEqualTo(24);
        assertThat(KeyEvent.keyCodeFromString("HOME")).isEqualTo(3);
        assertThat(KeyEvent.keyCodeFromString("NO_SUCH_KEY")).isEqualTo(KeyEvent.KEYCODE_UNKNOWN);
        assertThat(KeyEvent.keyCodeToString(9999)).isEqualTo("9999");
        assertThat(MotionEvent.axisToString(25)).isEqualTo("AXIS_TILT");
        assertThat(MotionEvent.axisFromString("AXIS_HSCROLL")).isEqualTo(10);

        KeyEvent key = new KeyEvent(KeyEvent.ACTION_UP, KeyEvent.KEYCODE_A);
        assertThat(key.getId() >>> 30).as("the maker of an injected event").isEqualTo(3);
        assertThat(read(bytesOf(key)).toString()).isEqualTo(key.toString()).contains("keyCode=KEYCODE_A");
    }

    private static PointerProperties pointer(int id, int toolType) {
        PointerProperties pointer = new PointerProperties();
        pointer.id = id;
        pointer.toolType = toolType;
        return pointer;
    }

    private static PointerCoords at(float x, float y) {
        PointerCoords coords = new PointerCoords();
        coords.x = x;
        coords.y = y;
        coords.pressure = 1;
        return coords;
    }

    private static byte[] bytesOf(InputEvent event) {
        Parcel parcel = Parcel.obtain();
        event.writeToParcel(parcel, 0);
        return parcel.marshall();
    }

    private static InputEvent read(byte[] bytes) {
        Parcel parcel = Parcel.obtain();
        parcel.unmarshall(bytes, 0, bytes.length);
        parcel.setDataPosition(0);
        InputEvent event = InputEvent.CREATOR.createFromParcel(parcel);
        assertThat(parcel.dataAvail()).isZero();
        return event;
    }
}
