package io.jbinder.invoke.internal.source;

import static io.jbinder.invoke.InvokeException.Reason.INPUT;
import static io.jbinder.invoke.InvokeException.Reason.USAGE;
import static java.util.stream.Collectors.joining;

import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.AidlType.Builtin;
import io.jbinder.aidl.model.Method;
import io.jbinder.aidl.model.Method.Direction;
import io.jbinder.aidl.model.Method.Parameter;
import io.jbinder.invoke.InvokeException;
import io.jbinder.invoke.RemoteMethod;
import io.jbinder.invoke.internal.json.Argument;
import io.jbinder.invoke.internal.json.Argument.Form;
import io.jbinder.invoke.internal.parcel.ValueDecoder;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A method in AIDL's terms, whichever file it comes from.
 *
 * @param code what is sent, which may differ from the declaration's
 * @param obstacle why its parcels cannot be made or read, or null
 * @param mayBeOneway whether its file does not tell
 */
public record Signature(Method declared, int code, @Nullable String obstacle, boolean mayBeOneway) {
    public static final int VERSION_CODE = 0x00ffffff;
    public static final int HASH_CODE = 0x00fffffe;

    /** The methods that every stable interface has, and no .aidl file lists. */
    static final List<Signature> METADATA = List.of(
            query("getInterfaceVersion", VERSION_CODE, Builtin.INT),
            query("getInterfaceHash", HASH_CODE, Builtin.STRING));

    Signature(Method declared, int code) {
        this(declared, code, null, false);
    }

    private static Signature query(String name, int code, Builtin result) {
        return new Signature(
                new Method(name, "", code, false, new AidlType.Basic(result, false), List.of(), List.of()), code);
    }

    public String name() {
        return declared.name();
    }

    public boolean isMetadata() {
        return code == VERSION_CODE || code == HASH_CODE;
    }

    public RemoteMethod shown() {
        return new RemoteMethod(name(), code, spell(), declared.oneway());
    }

    /** A value for each parameter. The {@code out} parameters that the request lacks may all be left out. */
    public List<Argument> match(List<String> words) {
        if (obstacle != null) throw new InvokeException(INPUT, name() + " cannot be called: " + obstacle + ".");
        List<Parameter> sent =
                declared.parameters().stream().filter(ValueDecoder::isSent).toList();
        boolean hasAll = words.size() == declared.parameters().size();
        if (!hasAll && words.size() != sent.size()) {
            String wanted = sent.stream()
                    .map(p -> p.direction() == Direction.OUT ? "the length of " + p.name() : p.name())
                    .collect(joining(", ", " (", ")"));
            throw new InvokeException(
                    USAGE,
                    name() + " takes " + sent.size() + (sent.size() == 1 ? " argument" : " arguments")
                            + (sent.isEmpty() ? "" : wanted) + ", not " + words.size() + ":",
                    "  " + spell(),
                    null);
        }
        List<Argument> values = new ArrayList<>();
        Iterator<String> next = words.iterator();
        for (Parameter parameter : declared.parameters()) {
            values.add(
                    hasAll || ValueDecoder.isSent(parameter)
                            ? Argument.parse(parameter.name(), next.next(), formOf(parameter.type()))
                            : Argument.missingAt(parameter.name()));
        }
        return values;
    }

    public static Form formOf(AidlType type) {
        if (type instanceof AidlType.Named named) {
            return named.symbol().qualifiedName().equals("android.content.ClipData")
                    ? Form.TEXT_OR_CONTAINER
                    : Form.JSON;
        }
        boolean isText = type instanceof AidlType.Basic basic
                && List.of(Builtin.STRING, Builtin.CHAR_SEQUENCE, Builtin.CHAR).contains(basic.builtin());
        return isText ? Form.TEXT : Form.JSON;
    }

    private String spell() {
        StringBuilder text = new StringBuilder(declared.oneway() ? "oneway " : "");
        text.append(spell(declared.result())).append(' ').append(name()).append('(');
        String comma = "";
        for (Parameter parameter : declared.parameters()) {
            Direction way = parameter.direction();
            text.append(comma).append(way == Direction.IN ? "" : way.name().toLowerCase(Locale.ROOT) + " ");
            text.append(spell(parameter.type())).append(' ').append(parameter.name());
            comma = ", ";
        }
        return text.append(')').toString();
    }

    private static String spell(AidlType type) {
        return (type.nullable() ? "@nullable " : "") + type;
    }
}
