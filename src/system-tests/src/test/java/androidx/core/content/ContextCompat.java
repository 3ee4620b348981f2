package androidx.core.content;

import android.content.Context;
import java.util.concurrent.Executor;

/** All that grpc-binder needs of AndroidX, which is not on Maven Central. */
public final class ContextCompat {
    private ContextCompat() {}

    public static Executor getMainExecutor(Context context) {
        return context.getMainExecutor();
    }
}
