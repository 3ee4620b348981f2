package io.jbinder.cli.call;

import static java.util.stream.Collectors.joining;

import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.AidlType.Builtin;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Method;
import io.jbinder.android.internal.device.AndroidRoot;
import io.jbinder.android.internal.device.Stub;
import org.jspecify.annotations.Nullable;

/** The codes for an .aidl file's methods: a device's own if there is a root, and else the file's. */
final class AidlCodes {
    private final Declaration type;
    private final @Nullable AndroidRoot root;
    private final @Nullable Stub device;

    /** With {@code rootHasAll} false, an interface that the root lacks may be the program's own. */
    AidlCodes(Declaration type, @Nullable AndroidRoot root, boolean rootHasAll) {
        this.type = type;
        device = root == null ? null : InputStep.<@Nullable Stub>run(() -> root.stub(type.descriptor()));
        boolean isOwn = device == null && !rootHasAll && !type.descriptor().matches("(com\\.)?android\\..*");
        this.root = isOwn ? null : root;
    }

    void requireInterface() {
        if (root != null && device == null) throw InputStep.failure(root.lacks(type.descriptor()));
    }

    boolean has(Method method) {
        return root == null || (device != null && device.codeOf(method.name(), inJava(method)) != null);
    }

    int of(Method method) {
        if (root == null) return method.code();
        Integer code = device == null ? null : device.codeOf(method.name(), inJava(method));
        if (code != null) return code;
        throw InputStep.failure(root.refusal(type.descriptor(), device, method.name(), inJava(method)));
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
