package io.jbinder.system.hidl;

import static org.objectweb.asm.Opcodes.ANEWARRAY;
import static org.objectweb.asm.Opcodes.ARRAYLENGTH;
import static org.objectweb.asm.Opcodes.ICONST_0;
import static org.objectweb.asm.Opcodes.NEWARRAY;

import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Fills in values of the types that hidl-gen makes, and describes them so that two can be compared. */
final class HalValues implements AutoCloseable {
    private final Random random = new Random(1);
    private final Function<Class<?>, Object> objects;
    private final FileInputStream file = new FileInputStream(System.getProperty("java.home") + "/release");
    private final Map<Class<?>, ClassNode> code = new HashMap<>();

    /** {@code objects} makes an object of a HIDL interface. */
    HalValues(Function<Class<?>, Object> objects) throws IOException {
        this.objects = objects;
    }

    /** The lengths of arrays are in no signature: a method checks those that it writes, and makes those that it reads. */
    Deque<Integer> lengthsIn(Class<?> owner, String name, boolean written) throws IOException {
        if (!code.containsKey(owner)) {
            try (InputStream in =
                    owner.getResourceAsStream("/" + owner.getName().replace('.', '/') + ".class")) {
                code.put(owner, new ClassNode());
                new ClassReader(in).accept(code.get(owner), ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
            }
        }
        Deque<Integer> lengths = new ArrayDeque<>();
        for (MethodNode method : code.get(owner).methods) {
            if (!method.name.equals(name)) continue;
            for (AbstractInsnNode step : method.instructions) {
                if (written
                        ? step.getOpcode() != ARRAYLENGTH
                        : step.getOpcode() != NEWARRAY && step.getOpcode() != ANEWARRAY) {
                    continue;
                }
                AbstractInsnNode number = written ? step.getNext() : step.getPrevious();
                lengths.add(number instanceof IntInsnNode wide ? wide.operand : number.getOpcode() - ICONST_0);
            }
        }
        return lengths;
    }

    Object make(Type type, Deque<Integer> lengths) throws Exception {
        if (type instanceof ParameterizedType list) {
            Type element = list.getActualTypeArguments()[0];
            List<Object> items = new ArrayList<>();
            for (int i = random.nextInt(3); i > 0; i--) items.add(make(element, new ArrayDeque<>(lengths)));
            if (element instanceof Class<?> each && each.isArray()) lengths.poll();
            return items;
        }
        Class<?> raw = (Class<?>) type;
        if (raw.isArray()) return fill(Array.newInstance(raw.componentType(), lengths.remove()));
        return switch (raw.getSimpleName()) {
            case "boolean", "Boolean" -> random.nextBoolean();
            case "byte", "Byte" -> (byte) random.nextInt();
            case "short", "Short" -> (short) random.nextInt();
            case "int", "Integer" -> random.nextInt();
            case "long", "Long" -> random.nextLong();
            case "float", "Float" -> random.nextFloat();
            case "double", "Double" -> random.nextDouble();
            case "String" -> "é☃" + random.nextInt();
            case "NativeHandle" ->
                raw.getConstructor(FileDescriptor[].class, int[].class, boolean.class)
                        .newInstance(new FileDescriptor[] {file.getFD()}, new int[] {random.nextInt()}, false);
            case "HidlMemory" -> {
                Class<?> handle = raw.getMethod("getHandle").getReturnType();
                yield raw.getConstructors()[0].newInstance("ashmem", random.nextLong(), make(handle, lengths));
            }
            default -> raw.isInterface() ? objects.apply(raw) : struct(raw);
        };
    }

    private Object fill(Object array) throws Exception {
        Class<?> element = array.getClass().componentType();
        for (int i = 0; i < Array.getLength(array); i++) {
            Array.set(array, i, element.isArray() ? fill(Array.get(array, i)) : make(element, new ArrayDeque<>()));
        }
        return array;
    }

    private Object struct(Class<?> type) throws Exception {
        Object value = type.getConstructor().newInstance();
        Deque<Integer> lengths = lengthsIn(type, "readEmbeddedFromParcel", false);
        List<Method> members = unionMembers(type);
        if (!members.isEmpty()) {
            Method member = members.get(random.nextInt(members.size()));
            member.invoke(value, make(member.getGenericParameterTypes()[0], lengths));
        }
        for (Field field : type.getFields()) {
            if (Modifier.isStatic(field.getModifiers())) continue;
            field.set(
                    value, field.getType().isArray() ? fill(field.get(value)) : make(field.getGenericType(), lengths));
        }
        return value;
    }

    /** The setters of a safe union. */
    private static List<Method> unionMembers(Class<?> type) {
        return Arrays.stream(type.getDeclaredMethods())
                .filter(each -> each.getParameterCount() == 1 && each.getReturnType() == void.class)
                .filter(each -> !each.getParameterTypes()[0].getSimpleName().equals("HwParcel"))
                .sorted(Comparator.comparing(Method::getName))
                .toList();
    }

    /** With {@code received} it closes the handles, and so must be the last use of the value. */
    Object describe(Object value, boolean received) throws Exception {
        if (value == null || value instanceof Number || value instanceof Boolean || value instanceof String)
            return value;
        Class<?> type = value.getClass();
        List<Object> parts = new ArrayList<>();
        if (value instanceof List<?> list) {
            for (Object item : list) parts.add(describe(item, received));
        } else if (type.isArray()) {
            for (int i = 0; i < Array.getLength(value); i++) parts.add(describe(Array.get(value, i), received));
        } else if (value instanceof FileDescriptor descriptor) {
            Field number = FileDescriptor.class.getDeclaredField("fd");
            number.setAccessible(true);
            return Path.of("/proc/self/fd/" + number.get(descriptor)).toRealPath();
        } else if (value instanceof AutoCloseable handle) {
            boolean memory = type.getSimpleName().equals("HidlMemory");
            for (String getter :
                    memory ? List.of("getName", "getSize", "getHandle") : List.of("getFileDescriptors", "getInts")) {
                parts.add(describe(type.getMethod(getter).invoke(value), received));
            }
            // The memory's handle is closed by now.
            if (received && memory) type.getMethod("releaseHandle").invoke(value);
            else if (received) handle.close();
        } else if (Arrays.stream(type.getMethods())
                .anyMatch(each -> each.getName().equals("asBinder"))) {
            return type.getMethod("interfaceDescriptor").invoke(value);
        } else {
            for (Field field : type.getDeclaredFields()) {
                field.setAccessible(true);
                if (!Modifier.isStatic(field.getModifiers())) parts.add(describe(field.get(value), received));
            }
        }
        return parts;
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
