package io.jbinder.android.internal;

import io.jbinder.Binder;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The natives of {@code android.os.Binder}, {@code BinderInternal} and {@code ServiceManager}. */
final class BinderNatives {
    private static final ThreadLocal<Integer> STRICT_MODE = ThreadLocal.withInitial(() -> 0);
    /** How many calls of clearCallingIdentity the current transaction has not undone. */
    private static final ThreadLocal<AtomicInteger> EXPLICIT_IDENTITIES = ThreadLocal.withInitial(AtomicInteger::new);

    private final Framework framework;

    BinderNatives(Framework framework) {
        this.framework = framework;
    }

    int swapExplicitIdentities(int count) {
        return EXPLICIT_IDENTITIES.get().getAndSet(count);
    }

    static int getCallingPid() {
        return Binder.getCallingPid();
    }

    static int getCallingUid() {
        return Binder.getCallingUid();
    }

    @NativeAliases({"isDirectlyHandlingTransaction", "isDirectlyHandlingTransactionNative"})
    static boolean isHandlingTransaction() {
        return Binder.isHandlingTransaction();
    }

    static boolean hasExplicitIdentity() {
        return EXPLICIT_IDENTITIES.get().get() > 0;
    }

    static long clearCallingIdentity() {
        EXPLICIT_IDENTITIES.get().incrementAndGet();
        return Binder.clearCallingIdentity();
    }

    static void restoreCallingIdentity(long token) {
        EXPLICIT_IDENTITIES.get().updateAndGet(count -> Math.max(0, count - 1));
        Binder.restoreCallingIdentity(token);
    }

    static void setThreadStrictModePolicy(int policy) {
        STRICT_MODE.set(policy);
    }

    static int getThreadStrictModePolicy() {
        return STRICT_MODE.get();
    }

    static long setCallingWorkSourceUid(int uid) {
        return Binder.setCallingWorkSourceUid(uid);
    }

    static int getCallingWorkSourceUid() {
        return Binder.getCallingWorkSourceUid();
    }

    static long clearCallingWorkSource() {
        return Binder.clearCallingWorkSource();
    }

    static void restoreCallingWorkSource(long token) {
        Binder.restoreCallingWorkSource(token);
    }

    void markVintfStability(Object binder) {
        framework.binders.local(binder).markVintfStability();
    }

    void forceDowngradeToSystemStability(Object binder) {
        framework.binders.local(binder).forceDowngradeToSystemStability();
    }

    @Nullable
    Object getExtension(Object binder) {
        return framework.binders.toAndroid(framework.binders.local(binder).getExtension());
    }

    @NativeAliases("setExtensionNative")
    void setExtension(Object binder, @Nullable Object extension) {
        framework.binders.local(binder).setExtension(framework.binders.fromAndroid(extension));
    }

    void joinThreadPool() {
        framework.process().joinThreadPool();
    }

    @NativeAliases("getNativeServiceManager")
    @Nullable
    Object getContextObject() {
        return framework.binders.toAndroid(framework.process().getContextObject());
    }

    /** Like Android's, it waits for ever. */
    @NativeAliases("waitForServiceNative")
    @Nullable
    Object waitForService(String name) {
        return framework.binders.toAndroid(
                framework.process().serviceManager().waitForService(name, Duration.ofDays(36_500)));
    }
}
