package io.jbinder.aidl.internal.gen;

import com.palantir.javapoet.ClassName;
import io.jbinder.aidl.internal.archive.FrameworkJar;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the generator knows about the library that its code calls: jbinder's or Android's. It depends on neither. */
public final class Target {
    public static final Target JBINDER = new Target(false, null);

    /** Member types that generated classes inherit. A user's type of such a name is renamed. */
    static final Set<String> INHERITED_TYPES =
            Set.of("Creator", "ClassLoaderCreator", "DeathRecipient", "FrozenStateChangeCallback");

    /** Android's classes hand down these too. Its compiler renames nothing, so they are qualified instead. */
    private static final Set<String> ANDROID_INHERITED_TYPES = Set.of(
            "ContentsFlags",
            "Extension",
            "PropagateWorkSourceTransactListener",
            "ProxyTransactListener",
            "Stability",
            "WriteFlags");

    /** The methods of a stub that AIDL could declare too. */
    private static final Set<String> STUB_METHODS = Set.of(
            "asBinder()",
            "clearCallingIdentity()",
            "clearCallingWorkSource()",
            "clone()",
            "finalize()",
            "forceDowngradeToSystemStability()",
            "getCallingPid()",
            "getCallingUid()",
            "getCallingUidOrThrow()",
            "getCallingWorkSourceUid()",
            "getClass()",
            "getExtension()",
            "getInterfaceDescriptor()",
            "hashCode()",
            "isBinderAlive()",
            "joinThreadPool()",
            "markVintfStability()",
            "notify()",
            "notifyAll()",
            "pingBinder()",
            "queryLocalInterface(String)",
            "restoreCallingIdentity(long)",
            "restoreCallingWorkSource(long)",
            "setCallingWorkSourceUid(int)",
            "setExtension(IBinder)",
            "toString()",
            "wait()",
            "wait(long)",
            "wait(long,int)");

    private static final Set<String> JBINDER_STUB_METHODS = Set.of(
            "dump(ParcelFileDescriptor,String[])",
            "dumpAsync(ParcelFileDescriptor,String[])",
            "forceDowngradeToVendorStability()",
            "getCallingSid()",
            "getDebugPid()",
            "getTransactionName(int)",
            "isHandlingTransaction()",
            "onShellCommand(ParcelFileDescriptor,ParcelFileDescriptor,ParcelFileDescriptor,String[])",
            "releaseProxy()",
            "setRequestingSid(boolean)");

    final boolean android;
    final String packageName;
    /** Whether stubs can be given a {@code PermissionEnforcer}, which came with Android 14. */
    final boolean hasEnforcer;

    final ClassName badParcelable;
    final ClassName binder;
    final ClassName byteView;
    final ClassName iBinder;
    final ClassName iInterface;
    final ClassName parcel;
    final ClassName parcelable;
    final ClassName creator;
    final ClassName holder;
    final ClassName descriptor;
    final ClassName remoteException;

    /** Null if there is no jar to tell, and the newest release is assumed. */
    private final @Nullable Set<String> parcelMethods;

    private Target(boolean android, @Nullable FrameworkJar jar) {
        this.android = android;
        packageName = android ? "android.os" : "io.jbinder";
        hasEnforcer = android && (jar == null || jar.hasClass("android.os.PermissionEnforcer"));
        parcelMethods = jar == null ? null : jar.parcelMethods();
        badParcelable = named("BadParcelableException");
        binder = named("Binder");
        byteView = named("ByteView");
        iBinder = named("IBinder");
        iInterface = named("IInterface");
        parcel = named("Parcel");
        parcelable = named("Parcelable");
        creator = parcelable.nestedClass("Creator");
        holder = named("ParcelableHolder");
        descriptor = named("ParcelFileDescriptor");
        remoteException = named("RemoteException");
    }

    public static Target android(@Nullable FrameworkJar jar) {
        return new Target(true, jar);
    }

    ClassName named(String simpleName) {
        return ClassName.get(packageName, simpleName);
    }

    boolean parcelHas(String method, int parameters) {
        return parcelMethods == null || parcelMethods.contains(method + "/" + parameters);
    }

    boolean inheritsType(String simpleName) {
        return INHERITED_TYPES.contains(simpleName) || (android && ANDROID_INHERITED_TYPES.contains(simpleName));
    }

    /** The signature is spelt in AIDL, as in {@code wait(long,int)}. */
    boolean stubHas(String signature) {
        return STUB_METHODS.contains(signature) || (!android && JBINDER_STUB_METHODS.contains(signature));
    }
}
