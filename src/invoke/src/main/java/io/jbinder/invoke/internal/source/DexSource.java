package io.jbinder.invoke.internal.source;

import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.Method;
import io.jbinder.aidl.model.Method.Direction;
import io.jbinder.aidl.model.Method.Parameter;
import io.jbinder.android.internal.device.AndroidRoot;
import io.jbinder.android.internal.device.ProxyMethod;
import io.jbinder.android.internal.device.Stub;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Describes an interface from a device's dex, which no JVM can run, and from which a build may have dropped much. */
final class DexSource {
    private static final String REMEDY = ", so it needs its .aidl file or a jar";

    private DexSource() {}

    static @Nullable Description find(AndroidRoot root, String descriptor) throws IOException {
        Stub stub = root.stub(descriptor);
        if (stub == null) return null;
        Map<String, ProxyMethod> proxy = root.proxyMethods(descriptor);
        List<Signature> methods = new ArrayList<>();
        stub.methods().forEach((name, method) -> methods.add(read(root, name, method, proxy.get(name))));
        methods.sort(Comparator.comparingInt(Signature::code));
        return new Description(descriptor, methods);
    }

    private static Signature read(AndroidRoot root, String name, Stub.Method method, @Nullable ProxyMethod proxy) {
        String plain = Objects.requireNonNullElse(method.descriptor(), "()V");
        List<AidlType> types = JvmTypes.of(
                Objects.requireNonNullElse(method.generic(), plain),
                className -> InputStep.run(() -> root.stub(className) != null));
        List<Parameter> parameters = new ArrayList<>();
        for (int i = 0; i < types.size() - 1; i++) {
            String kept = proxy == null || i >= proxy.names().size()
                    ? null
                    : proxy.names().get(i);
            parameters.add(new Parameter(kept != null ? kept : "arg" + i, Direction.IN, types.get(i)));
        }
        String obstacle = null;
        if (method.descriptor() == null) obstacle = "the dex has only its code" + REMEDY;
        else if (proxy != null && proxy.hasOutParameters()) obstacle = "it has out parameters" + REMEDY;
        else if (method.generic() == null && plain.matches(".*Ljava/util/(List|Map);.*")) {
            obstacle = "the dex does not say what its list or map holds" + REMEDY;
        }
        boolean oneway = proxy != null && proxy.oneway();
        Method declared = new Method(name, "", method.code(), oneway, types.getLast(), parameters, List.of());
        return new Signature(declared, method.code(), obstacle, proxy == null && plain.endsWith(")V"));
    }
}
