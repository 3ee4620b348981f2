package io.jbinder.system.aidl;

import android.os.Bundle;
import android.os.SharedMemory;

/** Has a descriptor in each place where one can be, and then something that can fail to read. */
interface IFiles {
    parcelable Box {
        ParcelFileDescriptor file;
        ParcelableHolder more;
        ParcelFileDescriptor[] files;
    }

    void take(in ParcelFileDescriptor file, in Box box, in Bundle bundle, in SharedMemory memory, String last);

    ParcelFileDescriptor[] give();
}
