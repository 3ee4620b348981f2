package io.jbinder.android.internal.device;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jf.dexlib2.Opcode;
import org.jf.dexlib2.iface.Annotation;
import org.jf.dexlib2.iface.AnnotationElement;
import org.jf.dexlib2.iface.ClassDef;
import org.jf.dexlib2.iface.Field;
import org.jf.dexlib2.iface.Method;
import org.jf.dexlib2.iface.MethodImplementation;
import org.jf.dexlib2.iface.instruction.FiveRegisterInstruction;
import org.jf.dexlib2.iface.instruction.Instruction;
import org.jf.dexlib2.iface.instruction.NarrowLiteralInstruction;
import org.jf.dexlib2.iface.instruction.OffsetInstruction;
import org.jf.dexlib2.iface.instruction.OneRegisterInstruction;
import org.jf.dexlib2.iface.instruction.ReferenceInstruction;
import org.jf.dexlib2.iface.instruction.RegisterRangeInstruction;
import org.jf.dexlib2.iface.reference.MethodReference;
import org.jf.dexlib2.iface.value.ArrayEncodedValue;
import org.jf.dexlib2.iface.value.EncodedValue;
import org.jf.dexlib2.iface.value.IntEncodedValue;
import org.jf.dexlib2.iface.value.StringEncodedValue;
import org.jspecify.annotations.Nullable;

/** Finds the codes and signatures in the classes that Android's AIDL compiler generated. */
final class DexStubs {
    private static final String STUB = "$Stub;";
    private static final Set<Opcode> CONSTANTS = Set.of(Opcode.CONST_4, Opcode.CONST_16, Opcode.CONST);

    private DexStubs() {}

    /** @param classes by their descriptors */
    static Map<String, Stub> find(Map<String, ClassDef> classes) {
        Map<String, Stub> stubs = new HashMap<>();
        classes.forEach((type, stub) -> {
            if (!type.endsWith(STUB)) return;
            String name = type.substring(0, type.length() - STUB.length());
            stubs.put(
                    name.substring(1).replace('/', '.').replace('$', '.'),
                    read(stub, classes.get(name + ";"), classes.get(name + "$Stub$Proxy;")));
        });
        return stubs;
    }

    private static Stub read(ClassDef stub, @Nullable ClassDef type, @Nullable ClassDef proxy) {
        Map<String, Integer> codes = new HashMap<>();
        for (Field field : stub.getStaticFields()) {
            if (field.getName().startsWith(Stub.CODE_PREFIX)
                    && field.getInitialValue() instanceof IntEncodedValue code) {
                codes.put(field.getName().substring(Stub.CODE_PREFIX.length()), code.getValue());
            }
        }
        Map<String, Method> declared = new HashMap<>();
        if (proxy != null) {
            for (Method method : proxy.getVirtualMethods()) {
                declared.put(method.getName(), method);
                // A shrinker drops the constants, since nothing reads them.
                codes.computeIfAbsent(method.getName(), _ -> codeSentBy(method));
            }
        }
        if (type != null) type.getVirtualMethods().forEach(method -> declared.put(method.getName(), method));
        Map<String, Stub.Method> methods = new HashMap<>();
        codes.forEach((name, code) -> {
            Method method = declared.get(name);
            if (method != null) methods.put(name, new Stub.Method(code, descriptor(method), generic(method)));
            else if (declared.isEmpty()) methods.put(name, new Stub.Method(code, null, null));
        });
        return new Stub(methods);
    }

    private static String descriptor(Method method) {
        return "(" + String.join("", method.getParameterTypes()) + ")" + method.getReturnType();
    }

    /** Dex keeps it in pieces, in an annotation. */
    private static @Nullable String generic(Method method) {
        for (Annotation annotation : method.getAnnotations()) {
            if (!annotation.getType().equals("Ldalvik/annotation/Signature;")) continue;
            StringBuilder signature = new StringBuilder();
            for (AnnotationElement element : annotation.getElements()) {
                for (EncodedValue piece : ((ArrayEncodedValue) element.getValue()).getValue()) {
                    signature.append(((StringEncodedValue) piece).getValue());
                }
            }
            return signature.toString();
        }
        return null;
    }

    /** The constant that a proxy's method passes to {@code transact}, or null unless that is certain. */
    private static @Nullable Integer codeSentBy(Method method) {
        MethodImplementation body = method.getImplementation();
        if (body == null) return null;
        List<Step> steps = new ArrayList<>();
        int address = 0;
        for (Instruction instruction : body.getInstructions()) {
            steps.add(new Step(address, instruction));
            address += instruction.getCodeUnits();
        }
        Step call = steps.stream().filter(Step::isTransact).findFirst().orElse(null);
        if (call == null) return null;
        int register = call.instruction instanceof RegisterRangeInstruction range
                ? range.getStartRegister() + 1
                : ((FiveRegisterInstruction) call.instruction).getRegisterD();
        Step write = steps.reversed().stream()
                .filter(step -> step.address < call.address && step.writes(register))
                .findFirst()
                .orElse(null);
        if (write == null || !CONSTANTS.contains(write.instruction.getOpcode())) return null;
        if (steps.stream().anyMatch(step -> step.jumpsInto(write.address, call.address))) return null;
        return ((NarrowLiteralInstruction) write.instruction).getNarrowLiteral();
    }

    private record Step(int address, Instruction instruction) {
        boolean isTransact() {
            return instruction instanceof ReferenceInstruction call
                    && call.getReference() instanceof MethodReference target
                    && target.getName().equals("transact")
                    && target.getDefiningClass().equals("Landroid/os/IBinder;");
        }

        boolean writes(int register) {
            Opcode opcode = instruction.getOpcode();
            if (!opcode.setsRegister() || !(instruction instanceof OneRegisterInstruction target)) return false;
            return target.getRegisterA() == register
                    || (opcode.setsWideRegister() && target.getRegisterA() + 1 == register);
        }

        /** Whether this leads from elsewhere to a place after {@code first} and up to {@code last}. */
        boolean jumpsInto(int first, int last) {
            if (!(instruction instanceof OffsetInstruction jump) || (address > first && address < last)) return false;
            int target = address + jump.getCodeOffset();
            return target > first && target <= last;
        }
    }
}
