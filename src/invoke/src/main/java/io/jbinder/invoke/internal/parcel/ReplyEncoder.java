package io.jbinder.invoke.internal.parcel;

import io.jbinder.BadParcelableException;
import io.jbinder.Parcel;
import io.jbinder.ServiceSpecificException;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.Method;
import io.jbinder.aidl.model.Method.Direction;
import io.jbinder.aidl.model.Method.Parameter;
import io.jbinder.invoke.internal.json.Argument;
import io.jbinder.invoke.internal.json.BinderSource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes a whole reply from what a call prints. */
public final class ReplyEncoder {
    /** For an {@code out} array, whose length a caller may choose at no cost of its own. */
    private static final int LONGEST_FILL = 1 << 20;

    private final Parcel parcel;
    private final ValueEncoder values;

    public ReplyEncoder(Types types, Parcel parcel, BinderSource binders) {
        this.parcel = parcel;
        values = new ValueEncoder(types, parcel, binders);
    }

    /**
     * An {@code inout} parameter that the reply leaves out goes back as it came, and an {@code out} array gets the length
     * that the caller asked for.
     */
    public void write(Method method, Argument reply, @Nullable ValueDecoder request) {
        reply.requireOnly("a reply", List.of("result", "out", "exception"));
        if (!reply.field("exception").isMissing()) {
            if (reply.json().size() > 1) throw reply.error("a reply with an exception has nothing else");
            parcel.writeException(exception(reply.field("exception")));
            return;
        }
        parcel.writeNoException();
        if (!ValueDecoder.isVoid(method)) values.write(method.result(), reply.field("result"));
        else if (!reply.field("result").isMissing()) throw reply.field("result").error("the method is void");
        List<Parameter> outs = method.parameters().stream()
                .filter(each -> each.direction() != Direction.IN)
                .toList();
        reply.field("out").requireOnly("out", outs.stream().map(Parameter::name).toList());
        for (Parameter parameter : outs) {
            Argument value = reply.field("out").field(parameter.name());
            ValueDecoder.Range sent = request == null || !value.isMissing() ? null : request.rangeOf(parameter);
            if (sent == null) values.write(parameter.type(), value);
            else if (parameter.direction() == Direction.OUT) fill((AidlType.ArrayOf) parameter.type(), value, sent);
            else parcel.appendFrom(sent.parcel(), sent.start(), sent.end() - sent.start());
        }
    }

    private void fill(AidlType.ArrayOf type, Argument missing, ValueDecoder.Range sent) {
        sent.parcel().setDataPosition(sent.start());
        int length = sent.parcel().readInt();
        if (length > LONGEST_FILL)
            throw new BadParcelableException("An out array of " + length + " elements is too long");
        if (length < 0) parcel.writeInt(-1);
        else values.write(new AidlType.ArrayOf(type.element(), length, false), missing);
    }

    private static RuntimeException exception(Argument thrown) {
        thrown.requireOnly("an exception", List.of("type", "message", "errorCode"));
        String message =
                thrown.field("message").isNull() ? "" : thrown.field("message").text();
        Argument code = thrown.field("errorCode");
        String type = thrown.field("type").text();
        if (type.equals("ServiceSpecificException")) return new ServiceSpecificException(code.int32(), message);
        RuntimeException exception = switch (type) {
            case "SecurityException" -> new SecurityException(message);
            case "BadParcelableException" -> new BadParcelableException(message);
            case "IllegalArgumentException" -> new IllegalArgumentException(message);
            case "NullPointerException" -> new NullPointerException(message);
            case "IllegalStateException" -> new IllegalStateException(message);
            case "UnsupportedOperationException" -> new UnsupportedOperationException(message);
            default ->
                throw thrown.field("type")
                        .expected("ServiceSpecificException, SecurityException, IllegalArgumentException,"
                                + " IllegalStateException, UnsupportedOperationException, NullPointerException"
                                + " or BadParcelableException");
        };
        if (!code.isMissing() && !code.isNull()) throw code.error("only a ServiceSpecificException has one");
        return exception;
    }
}
