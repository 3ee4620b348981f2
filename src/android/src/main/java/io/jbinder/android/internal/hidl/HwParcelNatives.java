package io.jbinder.android.internal.hidl;

import io.jbinder.android.internal.Descriptors;
import io.jbinder.android.internal.Framework;
import io.jbinder.android.internal.Rewriter;
import io.jbinder.hidl.HidlMemory;
import io.jbinder.hidl.HwBlob;
import io.jbinder.hidl.HwParcel;
import io.jbinder.hidl.NativeHandle;
import java.io.FileDescriptor;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The natives of {@code android.os.HwParcel}. */
final class HwParcelNatives extends Forwarding {
    private static final String PEER = "android/os/HwParcel." + Rewriter.PEER_FIELD;
    private static final int HANDLE_SIZE = 16;

    static final class Peer {
        final HwParcel parcel;
        /** One of a handler's two, which the library closes. */
        final boolean served;

        final List<FileDescriptor> borrowed = new ArrayList<>(0);
        boolean holdsReply;

        @Nullable
        HwBlob memoryOwner;

        Peer(HwParcel parcel, boolean served) {
            this.parcel = parcel;
            this.served = served;
        }

        void recallDescriptors() {
            while (!borrowed.isEmpty()) Descriptors.setInt$(borrowed.removeLast(), -1);
        }
    }

    final HwBlobNatives blobs;

    private final HwBinderNatives binders;

    HwParcelNatives(Framework framework, HwBinderNatives binders) {
        super(framework, HwParcel.class);
        this.binders = binders;
        blobs = new HwBlobNatives(framework);
    }

    Peer peer(Object android) {
        return (Peer) reflection.get(PEER + ":Ljava/lang/Object;", android);
    }

    @Override
    HwParcel twinOf(Object android) {
        return peer(android).parcel;
    }

    Object toAndroid(Peer peer) {
        Object android = reflection.get("android/os/HwParcel.new(Z)V", false);
        reflection.call(PEER + "=Ljava/lang/Object;", android, peer);
        return android;
    }

    static long native_init() {
        return 0;
    }

    void native_setup(Object self, boolean allocate) {
        if (allocate) reflection.call(PEER + "=Ljava/lang/Object;", self, new Peer(new HwParcel(), false));
    }

    void release(Object self) {
        Peer peer = peer(self);
        if (peer.served) return;
        peer.recallDescriptors();
        peer.parcel.close();
    }

    /** It is all that generated code does with a request that it has sent. */
    void releaseTemporaryStorage(Object self) {
        if (!peer(self).holdsReply) release(self);
    }

    void writeStringVector(Object self, String[] values) {
        twinOf(self).writeStringVector(List.of(values));
    }

    String[] readStringVectorAsArray(Object self) {
        return twinOf(self).readStringVector().toArray(String[]::new);
    }

    void writeStrongBinder(Object self, @Nullable Object binder) {
        twinOf(self).writeStrongBinder(binder == null ? null : binders.fromAndroid(binder));
    }

    @Nullable
    Object readStrongBinder(Object self) {
        var binder = twinOf(self).readStrongBinder();
        return binder == null ? null : binders.toAndroid(binder);
    }

    void writeBuffer(Object self, Object blob) {
        try (HwHandles handles = new HwHandles(reflection)) {
            twinOf(self).writeBuffer(blobs.toWrite(blob, handles));
        }
    }

    Object readBuffer(Object self, long size) {
        Peer peer = peer(self);
        return blobs.toAndroid(peer.parcel.readBuffer(size), peer);
    }

    Object readEmbeddedBuffer(Object self, long size, long parent, long offset, boolean nullable) {
        Peer peer = peer(self);
        return blobs.toAndroid(peer.parcel.readEmbeddedBuffer(size, parent, offset, nullable), peer);
    }

    void writeNativeHandle(Object self, @Nullable Object handle) {
        try (HwHandles handles = new HwHandles(reflection)) {
            twinOf(self).writeNativeHandle(handles.fromAndroid(handle));
        }
    }

    void writeNativeHandleVector(Object self, @Nullable Object[] values) {
        try (HwHandles handles = new HwHandles(reflection)) {
            HwBlob elements = new HwBlob(values.length * HANDLE_SIZE);
            for (int i = 0; i < values.length; i++) {
                elements.putNativeHandle((long) i * HANDLE_SIZE, handles.fromAndroid(values[i]));
            }
            twinOf(self).writeVector(values.length, elements);
        }
    }

    @Nullable
    Object readNativeHandle(Object self) {
        return handleOf(peer(self), twinOf(self).readNativeHandle());
    }

    @Nullable
    Object readEmbeddedNativeHandle(Object self, long parent, long offset) {
        return handleOf(peer(self), twinOf(self).readEmbeddedNativeHandle(parent, offset));
    }

    Object readNativeHandleAsArray(Object self) {
        HwBlob elements = twinOf(self).readVector(HANDLE_SIZE);
        int count = elements.size() / HANDLE_SIZE;
        Object handles = Array.newInstance(reflection.type("android/os/NativeHandle"), count);
        for (int i = 0; i < count; i++) {
            Array.set(handles, i, readEmbeddedNativeHandle(self, elements.handle(), (long) i * HANDLE_SIZE));
        }
        return handles;
    }

    /** A generated proxy releases its reply before it returns the result, so a handle in that must outlive it. */
    private @Nullable Object handleOf(Peer peer, @Nullable NativeHandle handle) {
        if (handle == null) return null;
        return peer.served
                ? HwHandles.borrow(reflection, handle, peer.borrowed)
                : HwHandles.transfer(reflection, handle);
    }

    void writeHidlMemory(Object self, Object memory) {
        try (HwHandles handles = new HwHandles(reflection)) {
            twinOf(self)
                    .writeHidlMemory(new HidlMemory(
                            (String) reflection.get("android/os/HidlMemory.getName()Ljava/lang/String;", memory),
                            (Long) reflection.get("android/os/HidlMemory.getSize()J", memory),
                            handles.fromAndroid(reflection.call(
                                    "android/os/HidlMemory.getHandle()Landroid/os/NativeHandle;", memory))));
        }
    }

    Object readHidlMemory(Object self) {
        return memoryOf(peer(self), twinOf(self).readHidlMemory());
    }

    Object readEmbeddedHidlMemory(Object self, long field, long parent, long offset) {
        Peer peer = peer(self);
        HwBlob owner = peer.memoryOwner;
        if (owner == null || owner.handle() != parent || field != offset) {
            throw new IllegalArgumentException("The field handle is not the latest one of that blob and offset");
        }
        return memoryOf(peer, peer.parcel.readEmbeddedHidlMemory(owner, offset));
    }

    /** Generated code duplicates memory at once. */
    private Object memoryOf(Peer peer, HidlMemory memory) {
        NativeHandle handle = memory.getHandle();
        return reflection.get(
                "android/os/HidlMemory.new(Ljava/lang/String;JLandroid/os/NativeHandle;)V",
                memory.getName(),
                memory.getSize(),
                handle == null ? null : HwHandles.borrow(reflection, handle, peer.borrowed));
    }
}
