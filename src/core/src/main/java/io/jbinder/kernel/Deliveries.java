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
 * The buffers that the driver delivers to one conversation, from their arrival until they are freed. The methods that
 * take no buffer mean the transaction that the reader is at.
 */
final class Deliveries {
    private final Conversation conversation;
    private final KernelTransport transport;
    private final Mapping mapping;
    private final ReturnReader in;
    private final int freeSlot;
    private final Lending requests = new Lending(true, false);
    private final Lending replies = new Lending(false, false);
    private final Lending smallReplies = new Lending(false, true);

    Deliveries(Conversation conversation) {
        this.conversation = conversation;
        transport = conversation.transport;
        mapping = transport.device.mapping();
        in = conversation.channel.in;
        freeSlot = transport.housekeeper.nextSlot();
    }

    static @Nullable KernelTransport transportOf(@Nullable BufferOwner owner) {
        return owner instanceof Lending ours ? ours.transport() : null;
    }

    /** Counts the buffer, which must then be freed, and returns it. */
    long accept() throws DeadObjectException {
        if (transport.device.isGone()) throw CallFailures.closed(transport);
        mapping.lend();
        return in.buffer();
    }

    /** The dispatcher frees the buffer after the handler, even if this fails. */
    Payload showRequest() {
        Payload request;
        try {
            request = new Payload(transport.knownFormat(), FlatLayout.INSTANCE);
        } catch (RuntimeException | Error failure) {
            closeDescriptors(0);
            throw failure;
        }
        show(request, requests);
        return request;
    }

    /** The buffer is freed when {@code reply} is closed, or at once if this fails. */
    void showReply(Payload reply) throws DeadObjectException {
        long buffer = accept();
        boolean small = in.objectCount() == 0 && transport.housekeeper.mayDefer(buffer, in.dataSize(), in.flags());
        try {
            show(reply, small ? smallReplies : replies);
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

    /** Queues the free of an accepted buffer. */
    void free(long buffer) {
        conversation.channel.out.freeBuffer(buffer);
        mapping.giveBack();
    }

    /** Queues the free of the last reply, if that was put off. */
    void freeDeferred() {
        transport.housekeeper.claimDeferred(freeSlot, conversation.channel.out);
    }

    /** The objects come first: once the payload has the buffer, a close on another thread can free it. */
    private void show(Payload payload, Lending owner) {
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

    private final class Lending implements BufferOwner {
        private final boolean ofRequests;
        private final boolean mayDefer;

        Lending(boolean ofRequests, boolean mayDefer) {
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
                transport.giveBack(KernelTransport.Loan.BUFFER, buffer);
            } finally {
                mapping.giveBack();
            }
        }
    }
}
