package io.jbinder.android.internal.device;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jf.dexlib2.iface.ClassDef;
import org.jf.dexlib2.iface.Method;
import org.jf.dexlib2.iface.MethodImplementation;
import org.jf.dexlib2.iface.MethodParameter;
import org.jf.dexlib2.iface.instruction.Instruction;
import org.jf.dexlib2.iface.instruction.ReferenceInstruction;
import org.jf.dexlib2.iface.reference.MethodReference;
import org.jspecify.annotations.Nullable;

/**
 * What the dex of a proxy's method tells beyond its signature.
 *
 * @param names those of the parameters; null where the build has dropped them
 */
public record ProxyMethod(boolean oneway, boolean hasOutParameters, List<@Nullable String> names) {
    /** By name. */
    static Map<String, ProxyMethod> allOf(ClassDef proxy) {
        Map<String, ProxyMethod> methods = new HashMap<>();
        for (Method method : proxy.getVirtualMethods()) {
            MethodImplementation body = method.getImplementation();
            if (body != null) methods.put(method.getName(), read(method, body));
        }
        return methods;
    }

    /** A result is read by a method that returns it, and an out parameter by one that fills it in. */
    private static ProxyMethod read(Method method, MethodImplementation body) {
        boolean readsReply = false;
        boolean fills = false;
        for (Instruction step : body.getInstructions()) {
            if (!(step instanceof ReferenceInstruction call && call.getReference() instanceof MethodReference target)) {
                continue;
            }
            if (target.getName().equals("readException")) readsReply = true;
            else
                fills |= target.getName().startsWith("read")
                        && target.getReturnType().equals("V");
        }
        List<@Nullable String> names = new ArrayList<>();
        for (MethodParameter parameter : method.getParameters()) names.add(parameter.getName());
        return new ProxyMethod(!readsReply, fills, names);
    }
}
