package io.jbinder.android.internal.call;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.signature.SignatureVisitor;

/** Spells a type from a class file as AIDL would, without packages: {@code List<ComponentName>}, {@code int[]}. */
final class TypeName extends SignatureVisitor {
    private final List<TypeName> arguments = new ArrayList<>();
    private String name = "?";
    private int dimensions;

    TypeName() {
        super(Opcodes.ASM9);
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
        name = internalName.substring(internalName.lastIndexOf('/') + 1).replace('$', '.');
    }

    @Override
    public SignatureVisitor visitTypeArgument(char wildcard) {
        arguments.add(new TypeName());
        return arguments.getLast();
    }

    @Override
    public String toString() {
        String generic = arguments.stream().map(TypeName::toString).collect(Collectors.joining(", ", "<", ">"));
        return name + (arguments.isEmpty() ? "" : generic) + "[]".repeat(dimensions);
    }
}
