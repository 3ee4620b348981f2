package io.jbinder.android.internal;

import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Makes the jar's proxies and stubs use the device's transaction codes, and keeps them from sending a guess. The compiler has inlined the codes,
 * and the device may be chosen after a class is loaded, so they are translated as calls pass. A {@code transact} that a
 * user wrote is left alone.
 */
public final class Codes {
    private static final String STUB = "$Stub";
    private static final String PROXY = "$Stub$Proxy";
    /** The jar's hand-written proxies. A root has no stubs for them, but it does confirm the release. */
    private static final Set<String> BY_HAND =
            Set.of("android/content/ContentProviderProxy", "android/database/BulkCursorProxy");

    private static final String CALL = "(ILandroid/os/Parcel;Landroid/os/Parcel;I)Z";
    private static final String SELF = "io/jbinder/android/internal/Codes";

    private record Owner(Framework framework, String className, boolean isGenerated) {}

    private static final ClassValue<Owner> OWNERS = new ClassValue<>() {
        @Override
        protected Owner computeValue(Class<?> hooked) {
            String name = hooked.getName();
            int end = name.lastIndexOf(STUB);
            return new Owner(Framework.of(hooked), end < 0 ? name : name.substring(0, end), end >= 0);
        }
    };

    private Codes() {}

    /** Stands in a proxy for {@code IBinder.transact}. */
    public static boolean transact(
            Object binder, int code, Object data, @Nullable Object reply, int flags, Class<?> proxy) {
        Owner owner = OWNERS.get(proxy);
        DeviceLink link = owner.framework.link();
        if (owner.framework.binders.isProxy(binder)) {
            link.requireKnownCodes(owner.className, owner.framework.binders.remote(binder).binder);
        }
        int sent = owner.isGenerated ? link.toDevice(owner.className, code) : code;
        return (Boolean)
                owner.framework.reflection.get("android/os/IBinder.transact" + CALL, binder, sent, data, reply, flags);
    }

    /** Runs first in a stub's {@code onTransact}. */
    public static int received(int code, Class<?> stub) {
        Owner owner = OWNERS.get(stub);
        return owner.framework.link().toJar(owner.className, code);
    }

    static boolean areIn(String internalName) {
        return internalName.endsWith(STUB) || isProxy(internalName);
    }

    private static boolean isProxy(String internalName) {
        return internalName.endsWith(PROXY) || BY_HAND.contains(internalName);
    }

    /** Adds the two calls above to a method, if it needs one. */
    static MethodVisitor hook(String owner, String name, String descriptor, MethodVisitor next) {
        boolean receives = owner.endsWith(STUB) && name.equals("onTransact") && descriptor.equals(CALL);
        if (!receives && !isProxy(owner)) return next;
        return new MethodVisitor(Opcodes.ASM9, next) {
            @Override
            public void visitCode() {
                super.visitCode();
                if (!receives) return;
                super.visitVarInsn(Opcodes.ILOAD, 1);
                call("received", "(ILjava/lang/Class;)I");
                super.visitVarInsn(Opcodes.ISTORE, 1);
            }

            @Override
            public void visitMethodInsn(int opcode, String target, String method, String type, boolean isInterface) {
                if (!receives && target.equals("android/os/IBinder") && method.equals("transact")) {
                    call("transact", "(Ljava/lang/Object;ILjava/lang/Object;Ljava/lang/Object;ILjava/lang/Class;)Z");
                } else {
                    super.visitMethodInsn(opcode, target, method, type, isInterface);
                }
            }

            @Override
            public void visitMaxs(int stack, int locals) {
                super.visitMaxs(stack + 1, locals);
            }

            private void call(String hook, String type) {
                super.visitLdcInsn(Type.getObjectType(owner));
                super.visitMethodInsn(Opcodes.INVOKESTATIC, SELF, hook, type, false);
            }
        };
    }
}
