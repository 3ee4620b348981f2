package io.jbinder.system.android;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.jf.dexlib2.AccessFlags;
import org.jf.dexlib2.AnnotationVisibility;
import org.jf.dexlib2.Opcodes;
import org.jf.dexlib2.iface.ClassDef;
import org.jf.dexlib2.iface.Field;
import org.jf.dexlib2.iface.Method;
import org.jf.dexlib2.iface.MethodImplementation;
import org.jf.dexlib2.immutable.ImmutableAnnotation;
import org.jf.dexlib2.immutable.ImmutableAnnotationElement;
import org.jf.dexlib2.immutable.ImmutableClassDef;
import org.jf.dexlib2.immutable.ImmutableField;
import org.jf.dexlib2.immutable.ImmutableMethod;
import org.jf.dexlib2.immutable.ImmutableMethodParameter;
import org.jf.dexlib2.immutable.value.ImmutableArrayEncodedValue;
import org.jf.dexlib2.immutable.value.ImmutableIntEncodedValue;
import org.jf.dexlib2.immutable.value.ImmutableStringEncodedValue;
import org.jf.dexlib2.writer.io.MemoryDataStore;
import org.jf.dexlib2.writer.pool.DexPool;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;

/** Makes devices' file systems, with dex files of a framework jar's stubs. */
final class Roots {
    private static final String PREFIX = "TRANSACTION_";

    private Roots() {}

    record Declared(int code, String descriptor, String generic) {
        Declared withCode(int other) {
            return new Declared(other, descriptor, generic);
        }
    }

    /** An interface's methods by name, to be changed at will. */
    static Map<String, Declared> methods(String release, String type) throws IOException {
        Map<String, Declared> methods = new TreeMap<>();
        try (ZipFile jar = new ZipFile(Loaded.jar(release).toFile())) {
            ClassNode stub = read(jar, type + "$Stub");
            for (var method : read(jar, type).methods) {
                for (var field : stub.fields) {
                    if (!field.name.equals(PREFIX + method.name)) continue;
                    methods.put(method.name, new Declared((Integer) field.value, method.desc, method.signature));
                }
            }
        }
        return methods;
    }

    static Map<String, Declared> renumbered(String release, String type, UnaryOperator<Integer> codes)
            throws IOException {
        Map<String, Declared> methods = methods(release, type);
        methods.replaceAll((_, method) -> method.withCode(codes.apply(method.code)));
        return methods;
    }

    /** The interface and its stub. */
    static List<ClassDef> classes(String type, Map<String, Declared> methods) {
        String name = "L" + type.replace('.', '/');
        List<Field> codes = new ArrayList<>();
        List<Method> declared = new ArrayList<>();
        int constant = AccessFlags.STATIC.getValue() | AccessFlags.FINAL.getValue();
        methods.forEach((method, facts) -> {
            var code = new ImmutableIntEncodedValue(facts.code);
            codes.add(new ImmutableField(name + "$Stub;", PREFIX + method, "I", constant, code, Set.of(), Set.of()));
            declared.add(method(name + ";", method, facts, null));
        });
        return List.of(type(name + ";", List.of(), declared), type(name + "$Stub;", codes, List.of()));
    }

    static ClassDef type(String descriptor, List<Field> fields, List<Method> methods) {
        return new ImmutableClassDef(descriptor, 1, "Ljava/lang/Object;", List.of(), null, Set.of(), fields, methods);
    }

    static Method method(String owner, String name, Declared facts, MethodImplementation body) {
        List<ImmutableMethodParameter> parameters = new ArrayList<>();
        for (Type each : Type.getArgumentTypes(facts.descriptor)) {
            parameters.add(new ImmutableMethodParameter(each.getDescriptor(), Set.of(), null));
        }
        Set<ImmutableAnnotation> annotations = facts.generic == null ? Set.of() : Set.of(signature(facts.generic));
        int access = AccessFlags.PUBLIC.getValue() | (body == null ? AccessFlags.ABSTRACT.getValue() : 0);
        String result = Type.getReturnType(facts.descriptor).getDescriptor();
        return new ImmutableMethod(owner, name, parameters, result, access, annotations, Set.of(), body);
    }

    private static ImmutableAnnotation signature(String generic) {
        var pieces = new ImmutableArrayEncodedValue(List.of(
                new ImmutableStringEncodedValue(generic.substring(0, 1)),
                new ImmutableStringEncodedValue(generic.substring(1))));
        return new ImmutableAnnotation(
                AnnotationVisibility.SYSTEM,
                "Ldalvik/annotation/Signature;",
                Set.of(new ImmutableAnnotationElement("value", pieces)));
    }

    static byte[] dex(List<ClassDef> classes) throws IOException {
        DexPool pool = new DexPool(Opcodes.forApi(28));
        classes.forEach(pool::internClass);
        MemoryDataStore bytes = new MemoryDataStore();
        pool.writeTo(bytes);
        return bytes.getData();
    }

    static Path jar(Path file, Map<String, byte[]> entries) throws IOException {
        Files.createDirectories(file.getParent());
        try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(file))) {
            for (var entry : new TreeMap<>(entries).entrySet()) {
                out.putNextEntry(new ZipEntry(entry.getKey()));
                out.write(entry.getValue());
            }
        }
        return file;
    }

    /** A root whose framework.jar has those dex files. */
    static Path root(Path folder, int apiLevel, byte[]... dexFiles) throws IOException {
        Map<String, byte[]> entries = new TreeMap<>();
        for (int i = 0; i < dexFiles.length; i++) entries.put("classes" + (i == 0 ? "" : i + 1) + ".dex", dexFiles[i]);
        jar(folder.resolve("system/framework/framework.jar"), entries);
        Files.writeString(folder.resolve("system/build.prop"), "ro.build.version.sdk=" + apiLevel + "\n");
        return folder;
    }

    private static ClassNode read(ZipFile jar, String type) throws IOException {
        ClassNode node = new ClassNode();
        new ClassReader(jar.getInputStream(jar.getEntry(type.replace('.', '/') + ".class")))
                .accept(node, ClassReader.SKIP_CODE);
        return node;
    }
}
