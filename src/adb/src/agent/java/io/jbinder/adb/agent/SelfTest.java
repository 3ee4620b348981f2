package io.jbinder.adb.agent;

import android.os.Binder;
import android.os.IBinder;
import android.os.Parcel;
import io.jbinder.adb.protocol.CallFailure;
import io.jbinder.adb.protocol.Frame;
import io.jbinder.adb.protocol.Port;
import io.jbinder.adb.protocol.Slot;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Proves that {@link Parcels} works on this Android, with objects, look-alikes, and an object across two blocks. */
final class SelfTest {
    private static final int[] DECOYS = {Parcels.TYPE_BINDER, Parcels.TYPE_HANDLE, Parcels.TYPE_FD, 1, 2, 3, 4, 5};
    private static final int ACROSS = Parcels.BLOCK - 8;

    private SelfTest() {}

    static void run() throws IOException, CallFailure {
        IBinder binder = new Binder();
        PhonePort[] pipe = PhonePort.pipe();
        List<Integer> offsets = new ArrayList<>();
        Parcel original = Parcel.obtain();
        Parcel rebuilt = Parcel.obtain();
        for (int word : DECOYS) original.writeInt(word);
        offsets.add(original.dataPosition());
        original.writeStrongBinder(binder);
        offsets.add(original.dataPosition());
        original.writeFileDescriptor(pipe[1].fd);
        original.writeStrongBinder(null);
        while (original.dataPosition() < ACROSS) original.writeInt(original.dataPosition());
        offsets.add(ACROSS);
        original.writeStrongBinder(binder);
        for (int word : DECOYS) original.writeInt(word);

        Frame first = split(original, offsets, binder);
        Parcels.join(first, rebuilt);
        Frame second = split(rebuilt, offsets, binder);
        check(Arrays.equals(first.data, second.data), "a rebuilt parcel has other bytes");
        for (int i = 0; i < DECOYS.length; i++) {
            check(Parcels.words(first.data).getInt(4 * i) == DECOYS[i], "plain data was changed");
        }
        Port carried = (Port) second.slots.get(1).value;
        if (carried != null) carried.write(new byte[] {1});
        check(pipe[0].awaitInput(0), "a descriptor leads elsewhere");

        original.recycle();
        rebuilt.recycle();
        for (Object port : Arrays.asList(first.slots.get(1).value, carried, pipe[0], pipe[1])) {
            if (port != null) ((Port) port).close();
        }
    }

    private static Frame split(Parcel parcel, List<Integer> offsets, IBinder binder) throws CallFailure {
        Frame frame = new Frame(Frame.CALL, 0, 0);
        Parcels.split(parcel, frame);
        List<Integer> found = new ArrayList<>();
        for (Slot slot : frame.slots) found.add(slot.offset);
        check(found.equals(offsets), "objects were found at " + found + ", not at " + offsets);
        check(frame.data.length == parcel.dataSize(), "bytes were lost");
        check(binder.equals(frame.slots.get(0).value) && binder.equals(frame.slots.get(2).value), "a binder changed");
        return frame;
    }

    private static void check(boolean holds, String otherwise) {
        if (!holds) throw new IllegalStateException(otherwise);
    }
}
