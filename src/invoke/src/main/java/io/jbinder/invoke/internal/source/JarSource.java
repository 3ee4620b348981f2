package io.jbinder.invoke.internal.source;

import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.Method;
import io.jbinder.aidl.model.Method.Direction;
import io.jbinder.aidl.model.Method.Parameter;
import io.jbinder.android.internal.DeviceLink;
import io.jbinder.android.internal.FrameworkLoader;
import io.jbinder.android.internal.device.JarClasses;
import io.jbinder.android.internal.device.Stub;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Describes an interface from the classes that were generated for it. It reads them, and runs none. */
final class JarSource {
    private static final int LONGEST_NESTED_NAME = 500;
    /** All that a proxy does with an {@code out} array before the call. */
    private static final Set<Integer> MEASURES = Set.of(Opcodes.ARRAYLENGTH, Opcodes.IFNULL, Opcodes.IFNONNULL);

    private final FrameworkLoader loader;
    private final DeviceLink link;

    JarSource(FrameworkLoader loader, DeviceLink link) {
        this.loader = loader;
        this.link = link;
    }

    @Nullable
    Description find(String descriptor) throws IOException {
        // A nested interface has a dot in its descriptor where its class has a dollar sign.
        for (String name = descriptor; name.contains("."); name = nestOneMore(name)) {
            Stub stub = loader.stub(name);
            ClassNode proxy = loader.parse(name + "$Stub$Proxy", ClassReader.SKIP_FRAMES);
            if (stub != null && proxy != null) return describe(descriptor, name, stub, proxy);
            if (descriptor.length() > LONGEST_NESTED_NAME) break;
        }
        return null;
    }

    private static String nestOneMore(String name) {
        int dot = name.lastIndexOf('.');
        return name.substring(0, dot) + "$" + name.substring(dot + 1);
    }

    private Description describe(String descriptor, String className, Stub stub, ClassNode proxy) throws IOException {
        link.requireInterface(className);
        List<Signature> methods = new ArrayList<>();
        Map<String, Supplier<RuntimeException>> refusals = new HashMap<>();
        for (MethodNode method : proxy.methods) {
            Stub.Method known = stub.methods().get(method.name);
            if (known == null) continue;
            int code = known.code();
            if (link.has(className, code))
                methods.add(new Signature(read(method, code), link.toDevice(className, code)));
            else refusals.put(method.name, () -> refusal(className, code));
        }
        methods.sort(Comparator.comparingInt(Signature::code));
        Description description = new Description(descriptor, methods);
        description.refusals = refusals;
        description.proxy = className;
        ClassNode served = Objects.requireNonNull(loader.parse(className + "$Stub", ClassReader.SKIP_FRAMES));
        description.vintf = served.methods.stream()
                .filter(method -> method.name.equals("<init>"))
                .flatMap(method -> Arrays.stream(method.instructions.toArray()))
                .anyMatch(step -> calls(step, "markVintfStability"));
        for (FieldNode field : Objects.requireNonNull(loader.parse(className, ClassReader.SKIP_CODE)).fields) {
            if (field.name.equals("VERSION") && field.value instanceof Integer number)
                description.version = Optional.of(number);
            if (field.name.equals("HASH") && field.value instanceof String hash) description.hash = Optional.of(hash);
        }
        return description;
    }

    private RuntimeException refusal(String className, int code) {
        try {
            return new IllegalStateException(className + " has the code " + link.toDevice(className, code));
        } catch (RuntimeException why) {
            return why;
        }
    }

    /** A one-way method reads no reply, and an out parameter is one that is still used while the reply is read. */
    private Method read(MethodNode method, int code) {
        List<AbstractInsnNode> steps = List.of(method.instructions.toArray());
        List<AbstractInsnNode> writing =
                steps.stream().takeWhile(step -> !calls(step, "transact")).toList();
        List<AbstractInsnNode> reading =
                steps.stream().dropWhile(step -> !calls(step, "readException")).toList();
        List<AidlType> types =
                JvmTypes.of(method.signature != null ? method.signature : method.desc, this::isInterface);
        List<Parameter> parameters = new ArrayList<>();
        List<String> names = JarClasses.parameterNames(method);
        int slot = 1;
        for (Type type : Type.getArgumentTypes(method.desc)) {
            Direction way = !uses(reading, slot) ? Direction.IN : uses(writing, slot) ? Direction.INOUT : Direction.OUT;
            parameters.add(new Parameter(names.get(parameters.size()), way, types.get(parameters.size())));
            slot += type.getSize();
        }
        return new Method(method.name, "", code, reading.isEmpty(), types.getLast(), parameters, List.of());
    }

    private boolean isInterface(String className) {
        return loader.has(className + "$Stub");
    }

    private static boolean calls(AbstractInsnNode step, String method) {
        return step instanceof MethodInsnNode call && call.name.equals(method);
    }

    private static boolean uses(List<AbstractInsnNode> steps, int slot) {
        return steps.stream()
                .anyMatch(step -> step instanceof VarInsnNode use
                        && use.getOpcode() == Opcodes.ALOAD
                        && use.var == slot
                        && !MEASURES.contains(use.getNext().getOpcode()));
    }
}
