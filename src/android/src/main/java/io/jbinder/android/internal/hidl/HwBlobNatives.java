package io.jbinder.android.internal.hidl;

import io.jbinder.android.internal.Framework;
import io.jbinder.android.internal.Rewriter;
import io.jbinder.hidl.HwBlob;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The natives of {@code android.os.HwBlob}. */
final class HwBlobNatives extends Forwarding {
    private static final String PEER = "android/os/HwBlob." + Rewriter.PEER_FIELD;

    private static final class Peer {
        final HwBlob blob;
        final HwParcelNatives.@Nullable Peer source;
        /** Puts the handles in, here and in children. It is left until the blob is written, so that nothing stays open. */
        final List<Consumer<HwHandles>> steps = new ArrayList<>();

        Peer(HwBlob blob, HwParcelNatives.@Nullable Peer source) {
            this.blob = blob;
            this.source = source;
        }

        void putHandles(HwHandles handles) {
            steps.forEach(step -> step.accept(handles));
        }
    }

    HwBlobNatives(Framework framework) {
        super(framework, HwBlob.class);
    }

    private Peer peer(Object android) {
        return (Peer) reflection.get(PEER + ":Ljava/lang/Object;", android);
    }

    @Override
    HwBlob twinOf(Object android) {
        return peer(android).blob;
    }

    Object toAndroid(HwBlob read, HwParcelNatives.Peer source) {
        Object android = reflection.get("android/os/HwBlob.new(I)V", 0);
        reflection.call(PEER + "=Ljava/lang/Object;", android, new Peer(read, source));
        return android;
    }

    HwBlob toWrite(Object android, HwHandles handles) {
        Peer peer = peer(android);
        peer.putHandles(handles);
        return peer.blob;
    }

    static long native_init() {
        return 0;
    }

    void native_setup(Object self, int size) {
        reflection.call(PEER + "=Ljava/lang/Object;", self, new Peer(new HwBlob(size), null));
    }

    void putBlob(Object self, long offset, Object child) {
        Peer parent = peer(self);
        parent.blob.putBlob(offset, twinOf(child));
        parent.steps.add(peer(child)::putHandles);
    }

    void putNativeHandle(Object self, long offset, @Nullable Object handle) {
        Peer peer = peer(self);
        peer.steps.add(handles -> peer.blob.putNativeHandle(offset, handles.fromAndroid(handle)));
    }

    /** On Android an address, which is only ever passed on to {@code readEmbeddedHidlMemory}. */
    long getFieldHandle(Object self, long offset) {
        Peer peer = peer(self);
        if (peer.source != null) peer.source.memoryOwner = peer.blob;
        return offset;
    }
}
