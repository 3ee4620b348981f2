package io.jbinder.android.internal;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Reaches framework classes, which we are not compiled against, as JNI does: by name and descriptor, private members
 * too. Unlike core reflection, that loads no class but those in the descriptor.
 *
 * <p>A member is written {@code a/b/C.name(I)V}, {@code a/b/C::staticName(I)V}, {@code a/b/C.new(I)V}, or for a field
 * {@code a/b/C.name:I} and {@code a/b/C.name=I} to set it; a static field has {@code ::} too.
 */
public final class Reflection {
    final ClassLoader loader;
    private final Map<String, MethodHandle> members = new ConcurrentHashMap<>();

    Reflection(ClassLoader loader) {
        this.loader = loader;
        // On the module path, a lookup reaches only the modules that ours reads.
        Reflection.class.getModule().addReads(loader.getUnnamedModule());
    }

    public Class<?> type(String name) {
        try {
            return Class.forName(name.replace('/', '.'), false, loader);
        } catch (ClassNotFoundException e) {
            throw new NoClassDefFoundError("The framework jar has no " + name);
        }
    }

    public boolean has(String name) {
        return loader.getResource(name + ".class") != null;
    }

    /** Whatever the member throws passes through, checked or not. */
    @Nullable
    public Object call(String member, @Nullable Object... arguments) {
        MethodHandle handle = members.get(member);
        if (handle == null) {
            // Not computeIfAbsent: the look-up may run a class initialiser that comes back here.
            handle = find(member).asFixedArity();
            handle = handle.asType(handle.type().generic()).asSpreader(Object[].class, arguments.length);
            members.put(member, handle);
        }
        try {
            return (Object) handle.invokeExact(arguments);
        } catch (Throwable thrown) {
            throw raise(thrown);
        }
    }

    /** Like {@link #call}, for a result that cannot be null. */
    public Object get(String member, @Nullable Object... arguments) {
        return Objects.requireNonNull(call(member, arguments), member);
    }

    /** Throws any exception, as native code can. The result only lets a caller end in a throw statement. */
    @SuppressWarnings("unchecked")
    public static <T extends Throwable> RuntimeException raise(Throwable thrown) throws T {
        throw (T) thrown;
    }

    private MethodHandle find(String member) {
        boolean isStatic = member.contains("::");
        int ownerEnd = member.indexOf(isStatic ? ':' : '.');
        Class<?> owner = type(member.substring(0, ownerEnd));
        String rest = member.substring(ownerEnd + (isStatic ? 2 : 1));
        int nameEnd = Math.max(rest.indexOf('('), Math.max(rest.indexOf(':'), rest.indexOf('=')));
        String name = rest.substring(0, nameEnd);
        try {
            MethodHandles.Lookup lookup = MethodHandles.privateLookupIn(owner, MethodHandles.lookup());
            if (rest.charAt(nameEnd) != '(') {
                Class<?> field = MethodType.fromMethodDescriptorString("()" + rest.substring(nameEnd + 1), loader)
                        .returnType();
                if (rest.charAt(nameEnd) == ':') {
                    return isStatic
                            ? lookup.findStaticGetter(owner, name, field)
                            : lookup.findGetter(owner, name, field);
                }
                return isStatic ? lookup.findStaticSetter(owner, name, field) : lookup.findSetter(owner, name, field);
            }
            MethodType type = MethodType.fromMethodDescriptorString(rest.substring(nameEnd), loader);
            if (name.equals("new")) return lookup.findConstructor(owner, type);
            return isStatic ? lookup.findStatic(owner, name, type) : lookup.findVirtual(owner, name, type);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(
                    "Cannot reach " + member + ". The framework classes must be of Android 11 or later, and be loaded"
                            + " by AndroidFramework.load or under -javaagent:jbinder-android.jar.",
                    e);
        }
    }
}
