package com.android.internal.os;

import android.os.IBinder;
import org.jspecify.annotations.Nullable;

public final class BinderInternal {
    private BinderInternal() {}

    public static native @Nullable IBinder getContextObject();
}
