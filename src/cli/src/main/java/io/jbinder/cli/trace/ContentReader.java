package io.jbinder.cli.trace;

import io.jbinder.IBinder;
import io.jbinder.WireFormat;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.trace.Capture.Gap;
import io.jbinder.cli.trace.Contents.Part;
import io.jbinder.invoke.Decoded;
import io.jbinder.invoke.RawParcel;
import io.jbinder.invoke.Thrown;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** For {@code --data}: takes the bytes of each call that ends, and reads them by their interface. */
final class ContentReader {
    /** Further behind than this, bpftrace's output is read although no call needs it. */
    private static final long LAG_MICROS = 500_000;

    private final Captures captures;
    private final Methods methods;
    private final Supplier<WireFormat> format;
    private long callsWithLostData;

    ContentReader(Captures captures, Methods methods, Supplier<WireFormat> format) {
        this.captures = captures;
        this.methods = methods;
        this.format = format;
    }

    void keepUpWith(long micros) {
        captures.readUpTo(micros - LAG_MICROS);
    }

    long callsWithLostData() {
        return callsWithLostData;
    }

    /** Frees the bytes of a call that is not shown. */
    void skip(Call call) {
        if (call.hasTarget()) captures.take(call.id, call.end);
        if (call.replyId != 0) captures.take(call.replyId, call.end);
    }

    /** Gives the call its contents, and what they tell of its sizes and its outcome. */
    void read(Call call) {
        if (!call.hasTarget()) return;
        Capture request = captures.take(call.id, call.end);
        Capture reply = call.replyId == 0 ? null : captures.take(call.replyId, call.end);
        if (call.clearsBuffers) {
            // Not every service passes the flag on to its reply.
            request = request.hidden();
            if (reply != null) reply = reply.hidden();
        }
        if (request.gap() == Gap.LOST || (reply != null && reply.gap() == Gap.LOST)) callsWithLostData++;
        if (call.bytes == null) call.bytes = request.totalSize();
        if (call.replyBytes == null && reply != null) call.replyBytes = reply.totalSize();

        // Binder's own codes have no token.
        RawParcel sent = raw(request);
        String descriptor = call.code > IBinder.LAST_CALL_TRANSACTION ? null : sent.token();
        Decoded arguments =
                methods.lookUp(descriptor, (known, name) -> known.decodeRequest(name, (int) call.code, sent));
        call.contents = new Contents(
                descriptor,
                arguments == null
                        ? new Part(request, null, null)
                        : part(request, Json.object("arguments", arguments.fields()), arguments),
                reply == null ? null : readReply(call, descriptor, reply));
    }

    private Part readReply(Call call, @Nullable String descriptor, Capture reply) {
        if (reply.bytes().length == 0) return new Part(reply, null, null);
        if (call.statusReply) {
            if (reply.bytes().length != Integer.BYTES) return new Part(reply, null, null);
            int status = ByteBuffer.wrap(reply.bytes())
                    .order(ByteOrder.nativeOrder())
                    .getInt();
            return new Part(reply, Json.object("status", status), null);
        }
        RawParcel raw = raw(reply);
        Decoded decoded = methods.lookUp(descriptor, (known, name) -> known.decodeReply(name, (int) call.code, raw));
        if (decoded == null) {
            Thrown thrown = descriptor == null ? null : raw.thrown();
            if (thrown == null) return new Part(reply, null, null);
            decoded = new Decoded(Json.object("exception", thrown), null);
        }
        if (call.outcome == Call.Outcome.OK && decoded.fields().get("exception") != null) {
            call.outcome = Call.Outcome.EXCEPTION;
        }
        return part(reply, decoded.fields(), decoded);
    }

    /** A gap has its own mark. */
    private static Part part(Capture capture, Map<String, @Nullable Object> values, Decoded decoded) {
        boolean endsAtGap = capture.gap() != null && "cut off".equals(decoded.problem());
        return new Part(capture, values, endsAtGap ? null : decoded.problem());
    }

    private RawParcel raw(Capture capture) {
        return new RawParcel(capture.bytes(), Math.max(0, capture.size()), format.get());
    }
}
