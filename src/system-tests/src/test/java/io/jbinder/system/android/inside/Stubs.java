package io.jbinder.system.android.inside;

import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;

import android.os.Binder;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;

/** Implements any of the framework's stubs, by one function of the method's name and arguments. */
final class Stubs {
    private static final Type HANDLER = Type.getType(BiFunction.class);
    private static final AtomicInteger MADE = new AtomicInteger();

    private Stubs() {}

    static Binder implement(Class<?> type, BiFunction<String, Object[], Object> handler)
            throws ReflectiveOperationException {
        return extend(Class.forName(type.getName() + "$Stub", true, type.getClassLoader()), handler);
    }

    static Binder extend(Class<?> stub, BiFunction<String, Object[], Object> handler)
            throws ReflectiveOperationException {
        Type self = Type.getObjectType(Type.getInternalName(stub) + "$Handled" + MADE.incrementAndGet());
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        writer.visit(Opcodes.V17, ACC_PUBLIC, self.getInternalName(), null, Type.getInternalName(stub), null);
        writer.visitField(ACC_PUBLIC | ACC_STATIC, "handler", HANDLER.getDescriptor(), null, null);

        var signature = org.objectweb.asm.commons.Method.getMethod(stub.getConstructor());
        GeneratorAdapter code = new GeneratorAdapter(ACC_PUBLIC, signature, null, null, writer);
        code.loadThis();
        code.invokeConstructor(Type.getType(stub), signature);
        code.returnValue();
        code.endMethod();

        for (Method method : stub.getMethods()) {
            if (!Modifier.isAbstract(method.getModifiers())) continue;
            code = new GeneratorAdapter(
                    ACC_PUBLIC, org.objectweb.asm.commons.Method.getMethod(method), null, null, writer);
            code.getStatic(self, "handler", HANDLER);
            code.push(method.getName());
            code.loadArgArray();
            code.invokeInterface(HANDLER, org.objectweb.asm.commons.Method.getMethod("Object apply(Object, Object)"));
            code.unbox(Type.getReturnType(method));
            code.returnValue();
            code.endMethod();
        }
        Class<?> handled =
                MethodHandles.privateLookupIn(stub, MethodHandles.lookup()).defineClass(writer.toByteArray());
        handled.getField("handler").set(null, handler);
        return (Binder) handled.getConstructor().newInstance();
    }
}
