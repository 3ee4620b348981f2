package io.jbinder.aidl.internal.archive;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.AnnotationVisitor;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.FieldVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.signature.SignatureReader;
import org.objectweb.asm.signature.SignatureVisitor;

/** What the compiler needs to know of a class file. Its code is neither read nor run. */
final class JarClass extends ClassVisitor {
    /** The internal names of the superclass and the interfaces. */
    final List<String> parents = new ArrayList<>();
    /** A {@code String} or a box of the field's own type. */
    final Map<String, Object> constants = new LinkedHashMap<>();
    /** The public ones, as a name and the number of parameters: {@code writeTypedList/2}. */
    final Set<String> methods = new HashSet<>();

    int typeParameters;
    /** Whether Android's compiler made it, whose parcelables have a final reader and whose unions check their tag. */
    boolean generated;

    boolean systemApi;
    private int access;

    JarClass(byte[] bytes) {
        super(Opcodes.ASM9);
        new ClassReader(bytes).accept(this, ClassReader.SKIP_CODE | ClassReader.SKIP_DEBUG);
    }

    boolean is(int flag) {
        return (access & flag) != 0;
    }

    @Override
    public void visit(
            int version,
            int access,
            String name,
            @Nullable String signature,
            @Nullable String parent,
            String[] others) {
        this.access = access;
        if (parent != null) {
            parents.add(parent);
        }
        parents.addAll(List.of(others));
        if (signature != null) {
            new SignatureReader(signature).accept(new SignatureVisitor(api) {
                @Override
                public void visitFormalTypeParameter(String parameter) {
                    typeParameters++;
                }
            });
        }
    }

    @Override
    public @Nullable AnnotationVisitor visitAnnotation(String descriptor, boolean visible) {
        systemApi |= descriptor.equals("Landroid/annotation/SystemApi;");
        return null;
    }

    @Override
    public @Nullable FieldVisitor visitField(
            int access, String name, String descriptor, @Nullable String signature, @Nullable Object value) {
        if (value != null && (access & Opcodes.ACC_PUBLIC) != 0) {
            switch (descriptor) {
                case "B" -> constants.put(name, ((Integer) value).byteValue());
                case "I", "J", "Ljava/lang/String;" -> constants.put(name, value);
                default -> {}
            }
        }
        return null;
    }

    @Override
    public @Nullable MethodVisitor visitMethod(
            int access, String name, String descriptor, @Nullable String signature, String @Nullable [] exceptions) {
        generated |= name.equals("_assertTag") || (name.equals("readFromParcel") && (access & Opcodes.ACC_FINAL) != 0);
        if ((access & Opcodes.ACC_PUBLIC) != 0) {
            methods.add(name + "/" + Type.getArgumentCount(descriptor));
        }
        return null;
    }
}
