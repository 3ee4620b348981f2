package io.jbinder.kernel;

import io.jbinder.DeadObjectException;
import io.jbinder.driver.FlatObject;
import io.jbinder.driver.Mapping;
import io.jbinder.driver.ReturnReader;
import io.jbinder.memory.BufferOwner;
import io.jbinder.memory.Descriptor;
import io.jbinder.memory.Entry;
import io.jbinder.sys.Libc;
import io.jbinder.transport.Payload;
import org.jspecify.annotations.Nullable;

/**
 * The buffers that the driver delivers to one thread, from BR_TRANSACTION or BR_REPLY to BC_FREE_BUFFER. The methods
 * that take no buffer mean the transaction that the reader is at.
 */
final class ReceivedBuffers {
    private final BinderThread thread;
    private final KernelTransport transport;
    private final Mapping mapping;
    private final ReturnReader in;
    private final int freeSlot;
    private final Owner requests = new Owner(true, false);
    private final Owner replies = new Owner(false, false);
    private final Owner smallReplies = new Owner(false, true);

    ReceivedBuffers(BinderThread thread) {
        this.thread = thread;
        transport = thread.transport;
        mapping = transport.device.mapping();
        in = thread.commands.in;
        freeSlot = transport.housekeeper.nextSlot();
    }

    static @Nullable KernelTransport transportOf(@Nullable BufferOwner owner) {
        return owner instanceof Owner ours ? ours.transport() : null;
    }

    /** Counts the buffer, which must then be freed, and returns it. */
    long accept() throws DeadObjectException {
        if (transport.device.isGone()) throw CallFailures.closed(transport);
        mapping.retain();
        return in.buffer();
    }

    /** The dispatcher frees the buffer after the handler, even if this fails. */
    Payload receiveRequest() {
        Payload request;
        try {
            request = new Payload(transport.knownFormat(), FlatLayout.INSTANCE);
        } catch (RuntimeException | Error failure) {
            closeDescriptors(0);
            throw failure;
        }
        receive(request, requests);
        return request;
    }

    /** The buffer is freed when {@code reply} is closed, or at once if this fails. */
    void receiveReply(Payload reply) throws DeadObjectException {
        long buffer = accept();
        boolean small = in.objectCount() == 0 && transport.housekeeper.mayDefer(buffer, in.dataSize(), in.flags());
        try {
            receive(reply, small ? smallReplies : replies);
        } catch (RuntimeException | Error failure) {
            free(buffer);
            throw failure;
        }
    }

    /** For a transaction that nobody will read. */
    void discard() throws DeadObjectException {
        long buffer = accept();
        closeDescriptors(0);
        free(buffer);
    }

    /** Queues the BC_FREE_BUFFER of an accepted buffer. */
    void free(long buffer) {
        thread.commands.out.freeBuffer(buffer);
        mapping.release();
    }

    /** Queues the BC_FREE_BUFFER of the last reply, if that was deferred. */
    void freeDeferred() {
        transport.housekeeper.claimDeferred(freeSlot, thread.commands.out);
    }

    /** The objects come first: once the payload has the buffer, a close on another thread can free it. */
    private void receive(Payload payload, Owner owner) {
        int count = in.objectCount();
        int listed = 0;
        try {
            if (!payload.isBlank()) payload.clear();
            for (; listed < count; listed++) {
                int offset = in.objectOffset(listed);
                long at = in.buffer() + offset;
                boolean isDescriptor = FlatObject.type(at) == FlatObject.FD;
                payload.listObject(
                        offset, FlatObject.SIZE, isDescriptor ? new Descriptor(FlatObject.number(at)) : null);
            }
            payload.receive(
                    transport.knownFormat(), FlatLayout.INSTANCE, owner, transport.region, in.buffer(), in.dataSize());
        } catch (RuntimeException | Error failure) {
            closeDescriptors(listed);
            if (payload.holdsAnything()) payload.clear();
            throw failure;
        }
    }

    /** Freeing a buffer leaves its descriptors open. */
    private void closeDescriptors(int first) {
        for (int i = first; i < in.objectCount(); i++) {
            long at = in.buffer() + in.objectOffset(i);
            if (FlatObject.type(at) == FlatObject.FD) Libc.close(FlatObject.number(at));
        }
    }

    private final class Owner implements BufferOwner {
        private final boolean ofRequests;
        private final boolean mayDefer;

        Owner(boolean ofRequests, boolean mayDefer) {
            this.ofRequests = ofRequests;
            this.mayDefer = mayDefer;
        }

        KernelTransport transport() {
            return transport;
        }

        @Override
        public @Nullable Entry resolve(long at) {
            if (FlatObject.type(at) == FlatObject.BINDER) return transport.nodes.find(FlatObject.id(at));
            if (FlatObject.type(at) != FlatObject.HANDLE) return null;
            return transport.handles.retainProxy(FlatObject.number(at));
        }

        @Override
        public Runnable keepReadable(long buffer, int bytes) {
            return mapping.keepReadable(buffer, bytes);
        }

        @Override
        public void freeBuffer(long buffer) {
            if (ofRequests) return;
            try {
                if (mayDefer && transport.housekeeper.defer(freeSlot, buffer)) return;
                transport.release(KernelTransport.Resource.BUFFER, buffer);
            } finally {
                mapping.release();
            }
        }
    }
}
