package io.jbinder.android.internal.device;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodNode;

/** The class files of a framework jar. Reading them runs none of their code. */
public interface JarClasses {
    /** The class as the jar has it, or null. */
    byte @Nullable [] original(String className) throws IOException;

    /** Null if there is no such class. {@code skip} has flags of {@link ClassReader}. */
    default @Nullable ClassNode parse(String className, int skip) throws IOException {
        byte[] bytes = original(className);
        if (bytes == null) return null;
        ClassNode node = new ClassNode();
        try {
            new ClassReader(bytes).accept(node, skip);
        } catch (RuntimeException e) {
            throw new IOException("The class " + className + " in " + this + " is damaged: " + e, e);
        }
        return node;
    }

    /** Those of an instance method, or "arg0" and so on where the class has no debug data. */
    static List<String> parameterNames(MethodNode method) {
        List<String> names = new ArrayList<>();
        int slot = 1;
        for (Type type : Type.getArgumentTypes(method.desc)) {
            String name = "arg" + names.size();
            for (LocalVariableNode local : method.localVariables.reversed()) {
                if (local.index == slot) name = local.name;
            }
            names.add(name);
            slot += type.getSize();
        }
        return names;
    }

    /** Null unless that class is an AIDL interface. */
    default @Nullable Stub stub(String className) throws IOException {
        ClassNode stub = parse(className + "$Stub", ClassReader.SKIP_CODE);
        ClassNode type = parse(className, ClassReader.SKIP_CODE);
        if (stub == null || type == null) return null;
        Map<String, Object> constants = new HashMap<>();
        for (FieldNode field : stub.fields) constants.put(field.name, field.value);
        Map<String, Stub.Method> methods = new HashMap<>();
        for (MethodNode method : type.methods) {
            if (constants.get(Stub.CODE_PREFIX + method.name) instanceof Integer code) {
                methods.put(method.name, new Stub.Method(code, method.desc, method.signature));
            }
        }
        return new Stub(methods);
    }
}
