package io.jbinder.android.internal;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The parcels by their pointers, which every read and write looks up. A pointer is an index with a serial number in the
 * high half, so a stale one finds nothing.
 */
final class ParcelTable {
    /** Read without the lock: whoever has a pointer got it after the array that holds its parcel was stored. */
    private @Nullable NativeParcel[] parcels = new NativeParcel[64];

    private int[] vacant = new int[parcels.length];
    private int vacancies;
    private int used;
    private long serial;

    synchronized long add(NativeParcel parcel) {
        if (vacancies == 0 && used == parcels.length) {
            parcels = Arrays.copyOf(parcels, 2 * used);
            vacant = new int[parcels.length];
        }
        int index = vacancies > 0 ? vacant[--vacancies] : used++;
        serial = serial % Integer.MAX_VALUE + 1;
        parcel.pointer = serial << 32 | index;
        parcels[index] = parcel;
        return parcel.pointer;
    }

    NativeParcel at(long pointer) {
        NativeParcel parcel = parcels[(int) pointer];
        return parcel != null && parcel.pointer == pointer ? parcel : lockedAt(pointer);
    }

    /** An array that another thread has just made may not show its content yet. */
    private synchronized NativeParcel lockedAt(long pointer) {
        NativeParcel parcel = parcels[(int) pointer];
        if (parcel != null && parcel.pointer == pointer) return parcel;
        throw new IllegalStateException("This parcel was recycled, or its transaction has ended");
    }

    synchronized @Nullable NativeParcel remove(long pointer) {
        NativeParcel parcel = parcels[(int) pointer];
        if (parcel == null || parcel.pointer != pointer) return null;
        parcel.pointer = -1;
        parcels[(int) pointer] = null;
        vacant[vacancies++] = (int) pointer;
        return parcel;
    }

    synchronized int size() {
        return used - vacancies;
    }
}
