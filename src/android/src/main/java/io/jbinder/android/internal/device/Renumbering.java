package io.jbinder.android.internal.device;

import io.jbinder.BinderException;
import io.jbinder.IBinder;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Translates between the transaction codes in a jar and those of a device. Interfaces go by their class names. */
public final class Renumbering {
    /** No interface has a method with this code. */
    private static final int NO_METHOD = 0;

    private final JarClasses jar;
    private final AndroidRoot root;
    private final Map<String, Table> tables = new ConcurrentHashMap<>();

    /** @param onDevice whether the device's jars have the interface */
    private record Table(
            boolean onDevice,
            Map<Integer, Integer> toDevice,
            Map<Integer, Integer> toJar,
            Map<Integer, Supplier<BinderException>> refusals) {}

    public Renumbering(JarClasses jar, AndroidRoot root) {
        this.jar = jar;
        this.root = root;
    }

    public AndroidRoot root() {
        return root;
    }

    public void requireInterface(String className) {
        if (!table(className).onDevice) throw root.lacks(className);
    }

    /** Whether the device has the jar's method with that code. */
    public boolean has(String className, int code) {
        return table(className).toDevice.containsKey(code);
    }

    /** Throws {@link BinderException} if the device lacks the method. */
    public int toDevice(String className, int code) {
        Table table = table(className);
        Integer sent = table.toDevice.get(code);
        if (sent != null) return sent;
        Supplier<BinderException> refusal = table.refusals.get(code);
        if (refusal != null) throw refusal.get();
        throw new BinderException(
                BinderException.Reason.UNSUPPORTED,
                "The framework jar does not say which method of " + className + " has the code " + code);
    }

    /** A method that the jar lacks gets a code that its stub does not know. */
    public int toJar(String className, int code) {
        if (code < IBinder.FIRST_CALL_TRANSACTION || code > IBinder.LAST_CALL_TRANSACTION) return code;
        Table table = table(className);
        return table.onDevice ? table.toJar.getOrDefault(code, NO_METHOD) : code;
    }

    private Table table(String className) {
        return tables.computeIfAbsent(className, name -> {
            try {
                return compare(name);
            } catch (IOException e) {
                throw new BinderException(BinderException.Reason.UNSUPPORTED, String.valueOf(e.getMessage()), e);
            }
        });
    }

    private Table compare(String className) throws IOException {
        Stub ours = jar.stub(className);
        Stub theirs = root.stub(className);
        Table table = new Table(theirs != null, new HashMap<>(), new HashMap<>(), new HashMap<>());
        if (ours == null) return table;
        ours.methods().forEach((name, method) -> {
            Integer code = theirs == null ? null : theirs.codeOf(name, method);
            if (code == null) {
                table.refusals.put(method.code(), () -> root.refusal(className, theirs, name, method));
            } else {
                table.toDevice.put(method.code(), code);
                table.toJar.put(code, method.code());
            }
        });
        return table;
    }
}
