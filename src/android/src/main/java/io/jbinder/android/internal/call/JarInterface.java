package io.jbinder.android.internal.call;

import io.jbinder.android.FrameworkService.Method;
import io.jbinder.android.FrameworkService.Parameter;
import io.jbinder.android.internal.FrameworkLoader;
import io.jbinder.android.internal.device.Stub;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.signature.SignatureReader;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** An AIDL interface as its generated classes show it, with the jar's codes. */
public final class JarInterface {
    private static final int LONGEST_NESTED_NAME = 500;

    private final FrameworkLoader loader;
    private final String descriptor;
    private final String className;
    private final List<Method> methods = new ArrayList<>();
    private final Map<String, List<Integer>> outParameters = new HashMap<>();

    private JarInterface(FrameworkLoader loader, String descriptor, String className, Stub stub, ClassNode proxy) {
        this.loader = loader;
        this.descriptor = descriptor;
        this.className = className;
        for (MethodNode method : proxy.methods) {
            Stub.Method known = stub.methods().get(method.name);
            if (known != null) add(method, known.code());
        }
        methods.sort(Comparator.comparingInt(Method::code));
    }

    static @Nullable JarInterface find(FrameworkLoader loader, String descriptor) throws IOException {
        // A nested interface has a dot in its descriptor where its class has a dollar sign.
        for (String name = descriptor; name.contains("."); name = nestOneMore(name)) {
            Stub stub = loader.stub(name);
            ClassNode proxy = loader.parse(name + "$Stub$Proxy", ClassReader.SKIP_FRAMES);
            if (stub != null && proxy != null) return new JarInterface(loader, descriptor, name, stub, proxy);
            if (descriptor.length() > LONGEST_NESTED_NAME) break;
        }
        return null;
    }

    public String descriptor() {
        return descriptor;
    }

    String className() {
        return className;
    }

    List<Method> methods() {
        return methods;
    }

    /** The places of a method's {@code out} and {@code inout} parameters. */
    List<Integer> outParameters(String method) {
        return Objects.requireNonNull(outParameters.get(method));
    }

    java.lang.reflect.Method reflect(String name) throws ReflectiveOperationException {
        java.lang.reflect.Method method = Arrays.stream(
                        Class.forName(className, false, loader).getMethods())
                .filter(candidate -> candidate.getName().equals(name))
                .findFirst()
                .orElseThrow(() -> new NoSuchMethodException(name));
        method.setAccessible(true);
        return method;
    }

    private static String nestOneMore(String name) {
        int dot = name.lastIndexOf('.');
        return name.substring(0, dot) + "$" + name.substring(dot + 1);
    }

    /** A one-way method reads no reply, and an out parameter is one that is still used while the reply is read. */
    private void add(MethodNode method, int code) {
        List<AbstractInsnNode> reading = Arrays.stream(method.instructions.toArray())
                .dropWhile(step -> !(step instanceof MethodInsnNode call && call.name.equals("readException")))
                .toList();
        List<Parameter> parameters = new ArrayList<>();
        List<Integer> outs = new ArrayList<>();
        int slot = 1;
        for (Type type : Type.getArgumentTypes(method.desc)) {
            if (loads(reading, slot)) outs.add(parameters.size());
            parameters.add(
                    parameter(method, slot, new Parameter(typeName(type.getDescriptor()), "arg" + parameters.size())));
            slot += type.getSize();
        }
        String returned = (method.signature != null ? method.signature : method.desc).replaceFirst(".*\\)", "");
        methods.add(new Method(code, method.name, typeName(returned), List.copyOf(parameters), reading.isEmpty()));
        outParameters.put(method.name, outs);
    }

    private static boolean loads(List<AbstractInsnNode> steps, int slot) {
        return steps.stream()
                .anyMatch(
                        step -> step instanceof VarInsnNode use && use.getOpcode() == Opcodes.ALOAD && use.var == slot);
    }

    private static Parameter parameter(MethodNode method, int slot, Parameter withoutDebugData) {
        for (LocalVariableNode local : method.localVariables) {
            if (local.index != slot) continue;
            return new Parameter(typeName(local.signature != null ? local.signature : local.desc), local.name);
        }
        return withoutDebugData;
    }

    private static String typeName(String signature) {
        TypeName name = new TypeName();
        new SignatureReader(signature).acceptType(name);
        return name.toString();
    }
}
