package io.jbinder;

import io.jbinder.kernel.FlatLayout;
import io.jbinder.memory.Descriptor;
import io.jbinder.memory.Entry;
import io.jbinder.socket.SocketLayout;
import io.jbinder.sys.Native;
import io.jbinder.sys.StackGuard;
import io.jbinder.transport.ObjectLayout;
import io.jbinder.transport.Payload;
import io.jbinder.transport.Relocations.Slot;
import io.jbinder.transport.RemoteObject;
import io.jbinder.wire.StabilityWord;
import org.jspecify.annotations.Nullable;

/** Takes binders and descriptors across the seam, into a parcel and out of it. */
final class ParcelBinders {
    /** What a parcel that was obtained without its target starts in. */
    static final ObjectLayout DRIVER_LAYOUT = FlatLayout.INSTANCE;

    static final ObjectLayout SOCKET_LAYOUT = SocketLayout.INSTANCE;

    private ParcelBinders() {}

    static void writeBinder(Payload out, @Nullable IBinder binder) {
        int start = out.position();
        int level = out.format.partition().stability;
        // No pattern switch: linking one spins a class, which short programs would pay for.
        if (binder == null) {
            out.layout.write(out, null);
            level = StabilityWord.UNDECLARED;
        } else if (binder instanceof Binder local) {
            StackGuard.beforeAcquire();
            local.parcelled = true;
            out.layout.write(out, local.node);
            if (local.stability != StabilityWord.UNDECLARED) level = local.stability;
        } else if (binder instanceof BinderProxy proxy) {
            StackGuard.beforeAcquire();
            proxy.remote.retainOrThrow();
            writeCounted(out, proxy.remote);
            if (proxy.stability != StabilityWord.UNDECLARED) level = proxy.stability;
        } else {
            throw new IllegalArgumentException("Only a Binder or a proxy can be sent, not a "
                    + binder.getClass().getName());
        }
        writeStability(out, level);
        out.aspects |= FormatAspect.BINDER.bit;
        out.wroteObject(start, false);
    }

    private static void writeStability(Payload out, int level) {
        StabilityWord form = out.format.layout().stability();
        if (form != StabilityWord.NONE) out.writeInt(form.encode(level));
    }

    /** Writes an object of {@code source} in the form of {@code out}. */
    static void copy(Payload source, Slot slot, Payload out) {
        StackGuard.beforeAcquire();
        int index = source.objects().indexAt(slot.start());
        Entry entry = index < 0 ? null : source.objects().retained(index);
        if (entry == null) out.layout.write(out, null);
        else writeCounted(out, entry);
        StabilityWord form = source.format.layout().stability();
        if (!slot.isDescriptor() && form != StabilityWord.NONE) {
            writeStability(out, form.decode(Native.getInt(source.address(), slot.end() - Integer.BYTES)));
        }
        source.verify();
    }

    static void writeDescriptor(Payload out, ParcelFileDescriptor file) {
        StackGuard.beforeAcquire();
        int start = out.position();
        writeCounted(out, file.retain());
        out.aspects |= FormatAspect.DESCRIPTOR.bit;
        out.wroteObject(start, true);
    }

    private static void writeCounted(Payload out, Entry entry) {
        try {
            out.layout.write(out, entry);
        } catch (RuntimeException | Error failure) {
            entry.drop();
            throw failure;
        }
    }

    static @Nullable IBinder readBinder(Payload in) {
        StackGuard.beforeAcquire();
        Entry entry = in.layout.readBinder(in);
        IBinder binder = entry == null ? null : binderOf(entry);
        StabilityWord form = in.format.layout().stability();
        if (form != StabilityWord.NONE) readStability(in, form, binder);
        return binder;
    }

    /** A proxy comes with a use for the program. */
    static IBinder binderOf(Entry entry) {
        if (entry instanceof BinderNode node) return node.binder;
        BinderProxy proxy = BinderProxy.of((RemoteObject) entry);
        proxy.remote.addUse();
        return proxy;
    }

    private static void readStability(Payload in, StabilityWord form, @Nullable IBinder binder) {
        int word = in.readInt();
        int level = form.decode(word);
        if (level < 0 || (binder == null) != (level == StabilityWord.UNDECLARED)) {
            throw new BadParcelableException("0x" + Integer.toHexString(word) + " is no stability word for a "
                    + (binder == null ? "null " : "") + "binder in Android " + in.format
                    + ". The peer may speak another release.");
        }
        if (binder instanceof BinderProxy proxy) proxy.noteStability(level);
    }

    static ParcelFileDescriptor readDescriptor(Payload in) {
        StackGuard.beforeAcquire();
        Descriptor descriptor = in.layout.readDescriptor(in);
        try {
            return new ParcelFileDescriptor(descriptor);
        } catch (RuntimeException | Error failure) {
            descriptor.drop();
            throw failure;
        }
    }

    /** Copies a range with the objects in it. */
    static void append(Payload target, Payload source, int offset, int length) {
        if (source.holdsAnything()) StackGuard.beforeAcquire();
        FormatAspect.requireSame(source, target.format);
        if (FormatAspect.dependsOnTransport(target)) FormatAspect.requireSame(source, target.layout);
        // The layout of received content is what can still find the binders that no table lists.
        boolean adopts = source.aspects == Payload.ALL_ASPECTS
                || (FormatAspect.dependsOnTransport(source) && !FormatAspect.dependsOnTransport(target));
        target.append(source, offset, length);
        if (adopts) target.layout = source.layout;
        if (FormatAspect.dependsOnTransport(source)) target.pin();
    }
}
