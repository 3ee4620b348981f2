package io.jbinder.invoke.internal.source;

import static java.util.stream.Collectors.joining;

import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.AidlType.Builtin;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Method;
import io.jbinder.aidl.model.Symbol;
import io.jbinder.android.internal.device.AndroidRoot;
import io.jbinder.android.internal.device.Stub;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Describes an .aidl file's interface, with a device's own codes if there is a root. */
final class AidlSource {
    private AidlSource() {}

    /** With {@code allowsOwn}, an interface that the root lacks may be the program's own. */
    static Description describe(Declaration type, @Nullable AndroidRoot root, boolean allowsOwn) throws IOException {
        String descriptor = type.descriptor();
        Stub device = root == null ? null : root.stub(descriptor);
        if (root != null && device == null && (!allowsOwn || descriptor.matches("(com\\.)?android\\..*"))) {
            throw root.lacks(descriptor);
        }
        List<Signature> methods = new ArrayList<>();
        Map<String, Supplier<RuntimeException>> refusals = new HashMap<>();
        for (Method method : type.methods()) {
            if (root == null || device == null) {
                methods.add(new Signature(method, method.code()));
                continue;
            }
            Integer code = device.codeOf(method.name(), inJava(method));
            if (code != null) methods.add(new Signature(method, code));
            else refusals.put(method.name(), () -> root.refusal(descriptor, device, method.name(), inJava(method)));
        }
        Description description = new Description(descriptor, methods);
        description.refusals = refusals;
        description.sensitive = type.symbol().is(Symbol.Trait.SENSITIVE);
        description.vintf = type.symbol().is(Symbol.Trait.VINTF);
        return description;
    }

    /** The method as Android's compiler writes it in Java. */
    private static Stub.Method inJava(Method method) {
        String parameters = method.parameters().stream()
                .map(each -> descriptor(each.type()))
                .collect(joining("", "(", ")"));
        return new Stub.Method(method.code(), parameters + descriptor(method.result()), null);
    }

    private static String descriptor(AidlType type) {
        return switch (type) {
            case AidlType.Basic basic -> descriptor(basic.builtin());
            case AidlType.ArrayOf array -> "[" + descriptor(array.element());
            case AidlType.ListOf _ -> "Ljava/util/List;";
            case AidlType.MapOf _ -> "Ljava/util/Map;";
            case AidlType.Named named -> {
                Builtin backing = named.symbol().backing();
                yield backing != null
                        ? descriptor(backing)
                        : "L" + named.symbol().qualifiedName().replace('.', '/') + ";";
            }
        };
    }

    private static String descriptor(Builtin builtin) {
        return switch (builtin) {
            case VOID -> "V";
            case BOOLEAN -> "Z";
            case LONG -> "J";
            case BYTE, CHAR, INT, FLOAT, DOUBLE -> builtin.name().substring(0, 1);
            case STRING, CHAR_SEQUENCE -> "Ljava/lang/" + builtin + ";";
            case FILE_DESCRIPTOR -> "Ljava/io/" + builtin + ";";
            case BINDER, PARCEL_FILE_DESCRIPTOR, PARCELABLE_HOLDER -> "Landroid/os/" + builtin + ";";
        };
    }
}
