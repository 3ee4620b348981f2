package io.jbinder.invoke.internal.framework;

import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Makes a framework class fit to read captured bytes, with the help of {@link CaptureHooks}. It then loads no class by
 * name, reaches no service, logs nothing, allocates within a bound, and reads no zero where a value is missing. No
 * branch is added, so the stack map frames stay valid.
 */
final class CaptureRewriter extends MethodVisitor {
    private static final String HOOKS = Type.getInternalName(CaptureHooks.class);
    private static final String PARCEL = "android/os/Parcel";

    private static final Set<String> READS = Set.of(
            "nativeReadInt",
            "nativeReadLong",
            "nativeReadFloat",
            "nativeReadDouble",
            "nativeReadString8",
            "nativeReadString16",
            "nativeCreateByteArray",
            "nativeReadBlob",
            "nativeReadStrongBinder",
            "nativeReadFileDescriptor");

    private final String owner;
    private final boolean isStatic;

    private CaptureRewriter(String owner, int access, MethodVisitor next) {
        super(Opcodes.ASM9, next);
        this.owner = owner;
        isStatic = (access & Opcodes.ACC_STATIC) != 0;
    }

    static byte[] rewrite(byte[] original) {
        ClassReader reader = new ClassReader(original);
        ClassWriter writer = new ClassWriter(0);
        reader.accept(
                new ClassVisitor(Opcodes.ASM9, writer) {
                    @Override
                    public MethodVisitor visitMethod(
                            int access,
                            String name,
                            String type,
                            @Nullable String signature,
                            String @Nullable [] thrown) {
                        return new CaptureRewriter(
                                reader.getClassName(),
                                access,
                                super.visitMethod(access, name, type, signature, thrown));
                    }
                },
                0);
        return writer.toByteArray();
    }

    @Override
    public void visitMethodInsn(int opcode, String target, String name, String descriptor, boolean isInterface) {
        if (owner.equals(PARCEL) && target.equals(PARCEL) && READS.contains(name) && !isStatic) {
            read(name, Type.getReturnType(descriptor));
        } else if (name.equals("println_native")) {
            hook("log", descriptor);
        } else if (owner.equals("android/content/AttributionSource") && name.equals("isDirectlyHandlingTransaction")) {
            // Outside a call, it would wipe the identity that it has read.
            super.visitInsn(Opcodes.ICONST_1);
        } else if (owner.equals("android/content/AttributionSource")
                && name.startsWith("enforceCalling")
                && descriptor.equals("()V")) {
            super.visitInsn(Opcodes.POP);
        } else {
            if (loadsAClass(target, name)) hook("loadClass", "()V");
            if (name.equals("getContextObject")) hook("findService", "()V");
            if (name.equals("<init>")
                    && descriptor.equals("(I)V")
                    && target.matches("(java|android)/util/.*(List|Map|Set|Array)")) {
                hook("size", "(I)I");
            }
            if (name.equals("newArray") && descriptor.startsWith("(I)")) hook("size", "(I)I");
            super.visitMethodInsn(opcode, target, name, descriptor, isInterface);
        }
    }

    @Override
    public void visitIntInsn(int opcode, int operand) {
        if (opcode == Opcodes.NEWARRAY) hook("size", "(I)I");
        super.visitIntInsn(opcode, operand);
    }

    @Override
    public void visitTypeInsn(int opcode, String type) {
        if (opcode == Opcodes.ANEWARRAY) hook("size", "(I)I");
        super.visitTypeInsn(opcode, type);
    }

    private static boolean loadsAClass(String target, String name) {
        return (target.equals("java/lang/Class") && name.equals("forName"))
                || name.equals("loadClass")
                || (target.equals("java/io/ObjectInputStream") && name.equals("<init>"));
    }

    /** The parcel takes the place of its pointer. */
    private void read(String name, Type result) {
        super.visitInsn(Opcodes.POP2);
        super.visitVarInsn(Opcodes.ALOAD, 0);
        boolean isObject = result.getSort() >= Type.ARRAY;
        hook(name, "(Ljava/lang/Object;)" + (isObject ? "Ljava/lang/Object;" : result.getDescriptor()));
        if (isObject) super.visitTypeInsn(Opcodes.CHECKCAST, result.getInternalName());
    }

    private void hook(String name, String descriptor) {
        super.visitMethodInsn(Opcodes.INVOKESTATIC, HOOKS, name, descriptor, false);
    }
}
