package io.jbinder.android.internal.ui;

import io.jbinder.BadParcelableException;
import io.jbinder.Parcel;
import java.util.ArrayList;
import java.util.List;

/** A motion event as libinput parcels it, which changed with each API level from 30 to 34. */
final class MotionWire {
    private static final int MOST_POINTERS = 16;
    private static final int MOST_SAMPLES = 0xffff;

    private final boolean onlyScales;
    private final boolean hasRawTransform;
    private final boolean marksResampled;
    /** Where in {@link Motion#display} the words that are sent begin. */
    private final int firstDisplayWord;

    MotionWire(int apiLevel) {
        onlyScales = apiLevel == 30;
        hasRawTransform = apiLevel >= 33;
        marksResampled = apiLevel >= 34;
        firstDisplayWord = switch (apiLevel) {
            case 31 -> 1;
            case 32 -> 0;
            default -> 3;
        };
    }

    void write(Motion event, Parcel out) {
        out.writeInt(event.pointers.size());
        out.writeInt(event.samples.size());
        out.writeInt(event.id);
        out.writeInt(event.deviceId);
        out.writeInt(event.source);
        out.writeInt(event.displayId);
        out.writeByteArray(event.hmac);
        out.writeInt(event.action);
        out.writeInt(event.actionButton);
        out.writeInt(event.flags);
        out.writeInt(event.edgeFlags);
        out.writeInt(event.metaState);
        out.writeInt(event.buttonState);
        out.writeByte((byte) event.classification);
        write(event.toWindow, out);
        out.writeFloat(event.xPrecision);
        out.writeFloat(event.yPrecision);
        for (float coordinate : event.cursor) out.writeFloat(coordinate);
        for (int i = firstDisplayWord; i < event.display.length; i++) out.writeInt(event.display[i]);
        if (hasRawTransform) write(event.toRaw, out);
        out.writeLong(event.downNanos);
        for (Motion.Pointer pointer : event.pointers) {
            out.writeInt(pointer.id());
            out.writeInt(pointer.toolType());
        }
        for (Motion.Sample sample : event.samples) {
            out.writeLong(sample.nanos());
            for (Axes axes : sample.axes()) {
                axes.write(out);
                if (marksResampled) out.writeBoolean(axes.resampled);
            }
        }
    }

    Motion read(Parcel in) {
        int pointers = in.readInt();
        int samples = in.readInt();
        if (pointers < 1 || pointers > MOST_POINTERS || samples < 1 || samples > MOST_SAMPLES) {
            throw new BadParcelableException("it has " + pointers + " pointers and " + samples + " samples");
        }
        Motion event = new Motion();
        event.id = in.readInt();
        event.deviceId = in.readInt();
        event.source = in.readInt();
        event.displayId = in.readInt();
        in.readByteArray(event.hmac);
        event.action = in.readInt();
        event.actionButton = in.readInt();
        event.flags = in.readInt();
        event.edgeFlags = in.readInt();
        event.metaState = in.readInt();
        event.buttonState = in.readInt();
        event.classification = in.readByte();
        event.toWindow = readTransform(in);
        event.xPrecision = in.readFloat();
        event.yPrecision = in.readFloat();
        event.cursor = new float[] {in.readFloat(), in.readFloat()};
        for (int i = firstDisplayWord; i < event.display.length; i++) event.display[i] = in.readInt();
        if (hasRawTransform) event.toRaw = readTransform(in);
        event.downNanos = in.readLong();
        for (int i = 0; i < pointers; i++) event.pointers.add(new Motion.Pointer(in.readInt(), in.readInt()));
        for (int i = 0; i < samples; i++) event.samples.add(new Motion.Sample(in.readLong(), readAxes(in, pointers)));
        return event;
    }

    private List<Axes> readAxes(Parcel in, int pointers) {
        List<Axes> all = new ArrayList<>(pointers);
        for (int i = 0; i < pointers; i++) {
            Axes axes = Axes.read(in);
            axes.resampled = marksResampled && in.readBoolean();
            all.add(axes);
        }
        return all;
    }

    private void write(Transform transform, Parcel out) {
        float[] cells = transform.cells();
        for (int cell : sentCells()) out.writeFloat(cells[cell]);
    }

    private Transform readTransform(Parcel in) {
        float[] cells = Transform.IDENTITY.cells();
        for (int cell : sentCells()) cells[cell] = in.readFloat();
        return new Transform(cells);
    }

    private int[] sentCells() {
        return onlyScales ? new int[] {0, 4, 2, 5} : new int[] {0, 1, 2, 3, 4, 5};
    }
}
