package io.jbinder.adb.agent;

import android.os.Binder;
import android.os.IBinder;
import android.os.Parcel;
import io.jbinder.BinderStatusException;
import io.jbinder.adb.protocol.CallFailure;
import io.jbinder.adb.protocol.Frame;
import io.jbinder.adb.protocol.Slot;

/** Stands for an object of the host. Android answers pings and requests for the extension without it. */
final class Forwarder extends Binder {
    private static final int VINTF = 63;

    final int id;

    private final PhoneEndpoint endpoint;

    /** For the binder in a slot of a frame from the host. */
    Forwarder(PhoneEndpoint endpoint, Frame frame, int index) {
        this.endpoint = endpoint;
        Slot slot = frame.slots.get(index);
        id = slot.id;
        if (slot.offset == Slot.EXTENSION) return;
        int after = slot.offset + Slot.SIZE;
        int stability =
                after + 4 > frame.data.length ? 0 : Parcels.words(frame.data).getInt(after);
        // Android 12 has the level in the high byte.
        if (stability == VINTF || stability >>> 24 == VINTF) markVintfStability();
        Slot before = frame.slots.get(Math.max(0, index - 1));
        if (before.offset == Slot.EXTENSION && before.value != null) setExtension((IBinder) before.value);
    }

    /** Java can send no status but UNKNOWN_TRANSACTION, so any other reaches the caller as an exception. */
    @Override
    protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
        Frame answer = forward(code, data, flags);
        try {
            if (answer.code == BinderStatusException.UNKNOWN_TRANSACTION) return false;
            if (answer.code != Frame.OK) throw new IllegalStateException("The call failed with status " + answer.code);
            Parcels.join(answer, reply);
            return true;
        } finally {
            endpoint.discard(answer);
        }
    }

    private Frame forward(int code, Parcel data, int flags) {
        Frame call = new Frame(Frame.CALL, id, code);
        call.flags = flags;
        call.pid = getCallingPid();
        call.uid = getCallingUid();
        try {
            Parcels.split(data, call);
            return endpoint.call(call, null);
        } catch (CallFailure failure) {
            endpoint.warn("Call " + code + " from uid " + call.uid + " was not passed on. " + failure.getMessage());
            throw new IllegalStateException(failure.getMessage(), failure);
        } finally {
            endpoint.discard(call);
        }
    }
}
