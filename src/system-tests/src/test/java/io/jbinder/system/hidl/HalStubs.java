package io.jbinder.system.hidl;

import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.V17;

import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiFunction;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.commons.Method;

/** Completes generated stubs, which are abstract classes, with methods that pass their name and arguments on. */
final class HalStubs extends ClassLoader {
    private static final Type HANDLER = Type.getType(BiFunction.class);
    private static final Method CONSTRUCTOR = Method.getMethod("void <init>()");

    private final Map<Class<?>, Class<?>> made = new HashMap<>();

    HalStubs(ClassLoader framework) {
        super(framework);
    }

    synchronized Object create(Class<?> type, BiFunction<String, Object[], Object> handler) {
        try {
            if (!made.containsKey(type)) made.put(type, complete(loadClass(type.getName() + "$Stub")));
            Object stub = made.get(type).getConstructor().newInstance();
            stub.getClass().getField("handler").set(stub, handler);
            return stub;
        } catch (ReflectiveOperationException failure) {
            throw new IllegalStateException(failure);
        }
    }

    private Class<?> complete(Class<?> stub) {
        Type self = Type.getObjectType("Stub" + made.size());
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        writer.visit(V17, ACC_PUBLIC, self.getInternalName(), null, Type.getInternalName(stub), null);
        writer.visitField(ACC_PUBLIC, "handler", HANDLER.getDescriptor(), null, null);
        GeneratorAdapter body = new GeneratorAdapter(ACC_PUBLIC, CONSTRUCTOR, null, null, writer);
        body.loadThis();
        body.invokeConstructor(Type.getType(stub), CONSTRUCTOR);
        body.returnValue();
        body.endMethod();
        for (var each : stub.getMethods()) {
            if (!Modifier.isAbstract(each.getModifiers())) continue;
            body = new GeneratorAdapter(ACC_PUBLIC, Method.getMethod(each), null, null, writer);
            body.loadThis();
            body.getField(self, "handler", HANDLER);
            body.push(each.getName());
            body.loadArgArray();
            body.invokeInterface(HANDLER, Method.getMethod("Object apply(Object, Object)"));
            if (each.getReturnType() != void.class) body.unbox(Type.getReturnType(each));
            body.returnValue();
            body.endMethod();
        }
        byte[] bytes = writer.toByteArray();
        return defineClass(null, bytes, 0, bytes.length);
    }
}
