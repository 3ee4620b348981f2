package io.jbinder.invoke.internal.source;

import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.AidlType.Builtin;
import io.jbinder.aidl.model.Symbol;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.signature.SignatureReader;
import org.objectweb.asm.signature.SignatureVisitor;

/** Reads the AIDL types back from the signature of a method that Android's compiler has generated. */
final class JvmTypes extends SignatureVisitor {
    private final Predicate<String> isInterface;
    /** A method's parameters and then its result, or a class's type arguments. */
    private final List<JvmTypes> parts = new ArrayList<>();

    private String name = "java.lang.Object";
    private int dimensions;

    private JvmTypes(Predicate<String> isInterface) {
        super(Opcodes.ASM9);
        this.isInterface = isInterface;
    }

    /** The parameters' types, and last that of the result. {@code isInterface} is given a class's name. */
    static List<AidlType> of(String signature, Predicate<String> isInterface) {
        JvmTypes method = new JvmTypes(isInterface);
        new SignatureReader(signature).accept(method);
        return method.parts.stream().map(JvmTypes::type).toList();
    }

    static String className(Symbol type) {
        return (type.packageName().isEmpty() ? "" : type.packageName() + ".") + String.join("$", type.names());
    }

    @Override
    public SignatureVisitor visitParameterType() {
        parts.add(new JvmTypes(isInterface));
        return parts.getLast();
    }

    @Override
    public SignatureVisitor visitReturnType() {
        return visitParameterType();
    }

    @Override
    public SignatureVisitor visitTypeArgument(char wildcard) {
        return visitParameterType();
    }

    @Override
    public SignatureVisitor visitExceptionType() {
        return new JvmTypes(isInterface);
    }

    @Override
    public void visitBaseType(char descriptor) {
        name = Type.getType(String.valueOf(descriptor)).getClassName();
    }

    @Override
    public SignatureVisitor visitArrayType() {
        dimensions++;
        return this;
    }

    @Override
    public void visitClassType(String internalName) {
        name = internalName.replace('/', '.');
    }

    private AidlType type() {
        AidlType type = element();
        for (int i = 0; i < dimensions; i++) type = new AidlType.ArrayOf(type, AidlType.ArrayOf.DYNAMIC, false);
        return type;
    }

    @SuppressWarnings("NullAway") // It misses the annotation on the nested type of a symbol's backing.
    private AidlType element() {
        if (name.equals("java.util.List")) return new AidlType.ListOf(lastArgument(), false);
        if (name.equals("java.util.Map")) return new AidlType.MapOf(lastArgument(), false);
        Builtin builtin = switch (name) {
            case "void", "boolean", "byte", "char", "int", "long", "float", "double" ->
                Builtin.valueOf(name.toUpperCase(Locale.ROOT));
            case "java.lang.String" -> Builtin.STRING;
            case "java.lang.CharSequence" -> Builtin.CHAR_SEQUENCE;
            case "java.io.FileDescriptor" -> Builtin.FILE_DESCRIPTOR;
            case "android.os.IBinder" -> Builtin.BINDER;
            case "android.os.ParcelFileDescriptor" -> Builtin.PARCEL_FILE_DESCRIPTOR;
            default -> null;
        };
        if (builtin != null) return new AidlType.Basic(builtin, false);
        int dot = name.lastIndexOf('.');
        Symbol symbol = new Symbol(
                name.substring(0, Math.max(dot, 0)),
                List.of(name.substring(dot + 1).split("\\$", -1)),
                isInterface.test(name) ? Symbol.Kind.INTERFACE : Symbol.Kind.UNSTRUCTURED,
                null,
                Set.of());
        return new AidlType.Named(symbol, parts.stream().map(JvmTypes::type).toList(), false);
    }

    private @Nullable AidlType lastArgument() {
        return parts.isEmpty() ? null : parts.getLast().type();
    }
}
