package io.jbinder;

import io.jbinder.kernel.FlatLayout;
import io.jbinder.memory.Descriptor;
import io.jbinder.memory.Entry;
import io.jbinder.sys.StackGuard;
import io.jbinder.transport.ObjectLayout;
import io.jbinder.transport.Payload;
import io.jbinder.transport.RemoteObject;
import io.jbinder.wire.StabilityWord;
import org.jspecify.annotations.Nullable;

/** Takes binders and descriptors across the seam, into a parcel and out of it. */
final class ParcelBinders {
    /** For a parcel that was obtained without a target. */
    static final ObjectLayout DEFAULT_LAYOUT = FlatLayout.INSTANCE;

    private ParcelBinders() {}

    static void writeBinder(Payload out, @Nullable IBinder binder) {
        StabilityWord form = out.format.layout().stability();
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
        if (form != StabilityWord.NONE) out.writeInt(form.encode(level));
        out.aspects |= FormatAspect.BINDER.bit;
    }

    static void writeDescriptor(Payload out, ParcelFileDescriptor file) {
        StackGuard.beforeAcquire();
        writeCounted(out, file.retain());
        out.aspects |= FormatAspect.DESCRIPTOR.bit;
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
    }
}
