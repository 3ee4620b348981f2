package io.jbinder.android.internal;

import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.SimpleRemapper;

/**
 * Makes a framework class fit for a JVM. Each native method, and each call of a method that only Android's Java library
 * has, becomes an {@code invokedynamic} that {@link Linkage} resolves on first use. Generated proxies and stubs get the hooks of {@link Codes}. No branch is added, so the stack
 * map frames stay valid.
 */
public final class Rewriter extends ClassVisitor {
    /** Ties a binder to its counterpart in core, so that the garbage collector sees the two as one. */
    public static final String PEER_FIELD = "jbinder$peer";

    private static final Set<String> WITH_PEER = Set.of(
            "android/os/Binder",
            "android/os/BinderProxy",
            "android/os/HwBinder",
            "android/os/HwBlob",
            "android/os/HwParcel",
            "android/os/HwRemoteBinder");
    private static final String PARCEL = "android/os/Parcel";
    private static final String OS_CONSTANTS = "android/system/OsConstants";
    private static final String ART_CLEANER = "sun/misc/Cleaner";

    /**
     * Java methods that are treated as if they were native: they rest on ART's direct buffers and heap accounting or on
     * resources, or keep a service for ever.
     */
    private static final Set<String> REPLACED = Set.of(
            "android/database/CursorWindow.getCursorWindowSize",
            "android/util/Singleton.get",
            "android/os/SharedMemory.map",
            "android/os/SharedMemory.unmap",
            "libcore/util/NativeAllocationRegistry.registerNativeAllocation");

    private static final Set<String> REDIRECTED = Set.of(
            "java/io/FileDescriptor.getInt$",
            "java/io/FileDescriptor.setInt$",
            "java/io/FileDescriptor.release$",
            "java/io/FileDescriptor.getOwnerId$",
            "java/io/FileDescriptor.setOwnerId$",
            "java/io/FileDescriptor.isSocket$",
            "java/lang/System.logE",
            "java/lang/System.logI",
            "java/lang/System.logW",
            "java/lang/System.loadLibrary",
            "java/util/LinkedHashMap.eldest");

    /** How a stub of the jar gets its permission enforcer, and how that asks. Both would need a system context. */
    private static final Set<String> REDIRECTED_FOR_PERMISSIONS = Set.of(
            "android/os/PermissionEnforcer.fromContext",
            "android/content/Context.checkPermission",
            "android/content/PermissionChecker.checkPermissionForDataDelivery");

    private static final String ENFORCER = "android/os/PermissionEnforcer";
    private static final Set<String> ALWAYS_REWRITTEN = Set.of("android/util/Singleton", ENFORCER);

    private static final Handle LINK = new Handle(
            Opcodes.H_INVOKESTATIC,
            "io/jbinder/android/internal/Linkage",
            "link",
            "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/MethodType;"
                    + "Ljava/lang/String;)Ljava/lang/invoke/CallSite;",
            false);

    private static final int CONSTANT_METHOD = 10;

    private final String owner;

    private Rewriter(String owner, ClassVisitor next) {
        super(Opcodes.ASM9, next);
        this.owner = owner;
    }

    /** Returns {@code original} itself if it needs no change, as most classes do. */
    static byte[] rewrite(byte[] original) {
        ClassReader reader = new ClassReader(original);
        String name = reader.getClassName();
        if (!Codes.areIn(name) && !ALWAYS_REWRITTEN.contains(name) && !hasNativeMethod(reader) && !callsArt(reader)) {
            return original;
        }
        ClassWriter writer = new ClassWriter(0);
        SimpleRemapper cleaner =
                new SimpleRemapper(Opcodes.ASM9, ART_CLEANER, "io/jbinder/android/internal/ArtCleaner");
        reader.accept(new Rewriter(name, new ClassRemapper(writer, cleaner)), 0);
        return writer.toByteArray();
    }

    @Override
    public @Nullable MethodVisitor visitMethod(
            int access, String name, String descriptor, @Nullable String signature, String @Nullable [] exceptions) {
        MethodVisitor method = super.visitMethod(access & ~Opcodes.ACC_NATIVE, name, descriptor, signature, exceptions);
        if ((access & Opcodes.ACC_NATIVE) == 0 && !REPLACED.contains(owner + "." + name)) {
            if (owner.equals(PARCEL) && name.equals("obtain") && descriptor.startsWith("()")) return new Obtain(method);
            return new CallSites(Codes.hook(owner, name, descriptor, method), owner);
        }
        String call = (access & Opcodes.ACC_STATIC) != 0 ? descriptor : withReceiver(owner, descriptor);
        method.visitCode();
        int slot = 0;
        for (Type argument : Type.getArgumentTypes(call)) {
            method.visitVarInsn(argument.getOpcode(Opcodes.ILOAD), slot);
            slot += argument.getSize();
        }
        method.visitInvokeDynamicInsn(name, call, LINK, owner);
        method.visitInsn(Type.getReturnType(call).getOpcode(Opcodes.IRETURN));
        method.visitMaxs(Math.max(slot, 2), slot);
        method.visitEnd();
        return null;
    }

    @Override
    public void visitEnd() {
        if (WITH_PEER.contains(owner)) {
            int access = Opcodes.ACC_PRIVATE | Opcodes.ACC_TRANSIENT | Opcodes.ACC_SYNTHETIC;
            super.visitField(access, PEER_FIELD, "Ljava/lang/Object;", null, null)
                    .visitEnd();
        }
        // Generated code looks for it, to do what core's method of that name does.
        if (owner.equals(PARCEL)) {
            visitMethod(
                    Opcodes.ACC_PUBLIC | Opcodes.ACC_NATIVE | Opcodes.ACC_SYNTHETIC,
                    "closeReadDescriptors",
                    "()V",
                    null,
                    null);
        }
        super.visitEnd();
    }

    private static String withReceiver(String owner, String descriptor) {
        return "(L" + owner + ";" + descriptor.substring(1);
    }

    private static boolean hasNativeMethod(ClassReader reader) {
        boolean[] found = {false};
        reader.accept(
                new ClassVisitor(Opcodes.ASM9) {
                    @Override
                    public @Nullable MethodVisitor visitMethod(
                            int access,
                            String name,
                            String type,
                            @Nullable String signature,
                            String @Nullable [] thrown) {
                        found[0] |= (access & Opcodes.ACC_NATIVE) != 0;
                        return null;
                    }
                },
                ClassReader.SKIP_CODE | ClassReader.SKIP_DEBUG);
        return found[0];
    }

    private static boolean callsArt(ClassReader reader) {
        char[] scratch = new char[reader.getMaxStringLength()];
        for (int i = 1; i < reader.getItemCount(); i++) {
            int item = reader.getItem(i);
            if (item == 0 || reader.readByte(item - 1) != CONSTANT_METHOD) continue;
            String target = reader.readClass(item, scratch);
            if (target.equals(ART_CLEANER)) return true;
            if (!target.startsWith("java/")) continue;
            String name = reader.readUTF8(reader.getItem(reader.readUnsignedShort(item + 2)), scratch);
            if (REDIRECTED.contains(target + "." + name)) return true;
        }
        return false;
    }

    /** Tells {@link ParcelNatives} of each parcel that {@code Parcel.obtain()} returns. */
    private static final class Obtain extends MethodVisitor {
        Obtain(MethodVisitor next) {
            super(Opcodes.ASM9, next);
        }

        @Override
        public void visitInsn(int opcode) {
            if (opcode == Opcodes.ARETURN) {
                super.visitInsn(Opcodes.DUP);
                super.visitFieldInsn(Opcodes.GETFIELD, PARCEL, "mNativePtr", "J");
                super.visitInvokeDynamicInsn("obtained", "(J)V", LINK, PARCEL);
            }
            super.visitInsn(opcode);
        }

        @Override
        public void visitMaxs(int stack, int locals) {
            super.visitMaxs(stack + 2, locals);
        }
    }

    private static final class CallSites extends MethodVisitor {
        private final boolean setsOsConstants;
        private final boolean checksPermissions;

        CallSites(MethodVisitor next, String owner) {
            super(Opcodes.ASM9, next);
            setsOsConstants = owner.equals(OS_CONSTANTS);
            checksPermissions = owner.equals(ENFORCER) || owner.endsWith("$Stub");
        }

        @Override
        public void visitMethodInsn(int opcode, String target, String name, String descriptor, boolean isInterface) {
            String method = target + "." + name;
            if (checksPermissions && target.equals("android/app/ActivityThread")) {
                // currentActivityThread().getSystemContext() becomes null.
                if (opcode == Opcodes.INVOKESTATIC) super.visitInsn(Opcodes.ACONST_NULL);
            } else if (REDIRECTED.contains(method)
                    || (checksPermissions && REDIRECTED_FOR_PERMISSIONS.contains(method))) {
                String call = opcode == Opcodes.INVOKESTATIC ? descriptor : withReceiver(target, descriptor);
                super.visitInvokeDynamicInsn(name, call, LINK, target);
            } else {
                super.visitMethodInsn(opcode, target, name, descriptor, isInterface);
            }
        }

        /** Android overwrites these final fields from C, which only their own initialiser can do here. */
        @Override
        public void visitFieldInsn(int opcode, String target, String name, String descriptor) {
            if (setsOsConstants && opcode == Opcodes.PUTSTATIC && descriptor.equals("I")) {
                super.visitInsn(Opcodes.POP);
                super.visitLdcInsn(OsConstants.valueOf(name));
            }
            super.visitFieldInsn(opcode, target, name, descriptor);
        }
    }
}
