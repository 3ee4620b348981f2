package io.jbinder.cli.call;

import io.jbinder.BadParcelableException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Text;
import io.jbinder.invoke.Outcome;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The layout that {@code --reply} gives for the reply to a call by code. */
record ReplyTypes(List<String> types) {
    static final String NAMES = "i32, i64, f, d, s16, s8, binder, fd";

    ReplyTypes {
        for (String type : types) {
            if (List.of(NAMES.split(", ")).contains(type)) continue;
            throw new Failure(Exit.USAGE, Text.line("'" + type + "' is no type for --reply. Use " + NAMES + "."));
        }
    }

    /** One value, or a list of several. The reply holds no exception. */
    @Nullable
    Object read(Parcel reply) {
        List<@Nullable Object> values = new ArrayList<>();
        String reading = "exception header";
        try {
            reply.setDataPosition(0);
            reply.readException();
            for (String type : types) {
                reading = type + " as value " + (values.size() + 1);
                values.add(read(type, reply));
            }
        } catch (BadParcelableException e) {
            throw new Failure(
                    Exit.SERVICE,
                    Text.line("The call was made, but its reply has no " + reading + ": " + e.getMessage()));
        }
        return values.size() == 1 ? values.getFirst() : values;
    }

    private static @Nullable Object read(String type, Parcel reply) {
        return switch (type) {
            case "i32" -> reply.readInt();
            case "i64" -> reply.readLong();
            case "f" -> reply.readFloat();
            case "d" -> reply.readDouble();
            case "s16" -> reply.readString();
            case "s8" -> reply.readString8();
            case "fd" -> Outcome.describe(reply.readFileDescriptor());
            default -> {
                IBinder binder = reply.readStrongBinder();
                yield binder == null ? null : Outcome.describe(binder);
            }
        };
    }
}
