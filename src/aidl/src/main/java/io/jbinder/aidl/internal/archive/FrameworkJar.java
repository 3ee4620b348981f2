package io.jbinder.aidl.internal.archive;

import static io.jbinder.aidl.internal.syntax.Problems.quote;
import static java.util.stream.Collectors.joining;

import io.jbinder.aidl.internal.syntax.Problems;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/** Tells which AIDL types the classes of Android's framework stand for. Only the classes that are asked for are read. */
public final class FrameworkJar {
    private static final String PARCEL = "android/os/Parcel";
    private static final String SUFFIX = ".class";
    private static final Pattern CONSTANT_NAME = Pattern.compile("[A-Z_]\\w*");

    private final Path path;
    private final Problems problems;
    /** The internal names of the classes, by their simple names. */
    private final Map<String, List<String>> names = new HashMap<>();

    private final Map<String, JarClass> classes = new HashMap<>();
    private @Nullable ZipFile zip;
    private boolean damaged;

    public FrameworkJar(Path path, Problems problems) {
        this.path = path;
        this.problems = problems;
        try {
            ZipFile jar = zip();
            if (jar.getEntry(PARCEL + SUFFIX) == null) {
                throw new Zip.Refusal(
                        jar.getEntry("classes.dex") == null
                                ? "it is not Android's framework: it has no class android.os.Parcel"
                                : "it holds dex code, which Java cannot be compiled against",
                        "name a jar of org.robolectric:android-all, or the SDK's android.jar");
            }
            jar.stream()
                    .map(ZipEntry::getName)
                    .filter(entry -> entry.endsWith(SUFFIX))
                    .map(entry -> entry.substring(0, entry.length() - SUFFIX.length()))
                    .forEach(name -> names.computeIfAbsent(simpleName(name), unused -> new ArrayList<>(1))
                            .add(name));
            read(PARCEL);
        } catch (IOException e) {
            fail(e);
        }
    }

    public Path path() {
        return path;
    }

    /** Whether a fault has been reported, after which types may seem to be missing. */
    public boolean isDamaged() {
        return damaged;
    }

    /** Closes the file until the next question. */
    public void release() {
        try {
            if (zip != null) {
                zip.close();
            }
        } catch (IOException e) {
            fail(e);
        }
        zip = null;
    }

    public boolean hasClass(String qualifiedName) {
        return internalName(qualifiedName) != null;
    }

    /** The public methods of {@code Parcel}, each with the number of its parameters: {@code writeTypedList/2}. */
    public Set<String> parcelMethods() {
        JarClass parcel = read(PARCEL);
        return parcel == null ? Set.of() : Set.copyOf(parcel.methods);
    }

    /** The value of a string constant such as {@code android.Manifest.permission.CAMERA}. */
    public @Nullable String constant(String qualifiedName) {
        int dot = qualifiedName.lastIndexOf('.');
        JarClass owner = dot < 0 ? null : read(internalName(qualifiedName.substring(0, dot)));
        return owner != null && owner.constants.get(qualifiedName.substring(dot + 1)) instanceof String text
                ? text
                : null;
    }

    /** The text of an AIDL file that declares the class, or null if there is none or AIDL cannot carry it. */
    public @Nullable String declaration(String qualifiedName) {
        String name = internalName(qualifiedName);
        JarClass type = read(name);
        if (name == null || type == null) {
            return null;
        }
        int slash = name.lastIndexOf('/');
        String head = slash < 0 ? "" : "package " + qualifiedName.substring(0, slash) + "; ";
        String nestedName = qualifiedName.substring(slash + 1);
        if (type.is(Opcodes.ACC_ANNOTATION)) {
            return enumeration(head, nestedName, type);
        } else if (type.is(Opcodes.ACC_INTERFACE)) {
            boolean remote = inherits(name, "android/os/IInterface") && hasClass(qualifiedName + ".Stub");
            return remote ? head + "interface " + nestedName + ";" : null;
        }
        String parameters = IntStream.range(0, type.typeParameters)
                .mapToObj(index -> "T" + index)
                .collect(joining(", ", "<", ">"));
        return inherits(name, "android/os/Parcelable")
                ? head + "parcelable " + nestedName + (type.typeParameters == 0 ? "" : parameters) + ";"
                : null;
    }

    /** Android's compiler makes an annotation of an enum, with a constant for each member. */
    private static @Nullable String enumeration(String head, String name, JarClass type) {
        String backing = null;
        List<String> members = new ArrayList<>();
        for (Map.Entry<String, Object> member : type.constants.entrySet()) {
            if (member.getValue() instanceof Number value) {
                backing = value instanceof Byte ? "byte" : value instanceof Long ? "long" : "int";
                if (CONSTANT_NAME.matcher(member.getKey()).matches()) {
                    members.add(member.getKey() + " = 0x" + Long.toHexString(value.longValue()) + "L");
                }
            }
        }
        return members.isEmpty()
                ? null
                : head + "@Backing(type=\"" + backing + "\") enum " + name + " {" + String.join(", ", members) + "}";
    }

    /**
     * The qualified names of the parcelables that a name such as {@code Intent} may mean without an import.
     *
     * <p>The SDK allows that for its public ones. A jar with the hidden classes does not mark these, so of several with
     * one name, those are taken that look most like the SDK's.
     */
    public List<String> parcelablesNamed(String name) {
        TreeMap<Integer, List<String>> byRank = new TreeMap<>();
        for (String candidate : namesakes(name)) {
            JarClass type = dotted(candidate).endsWith("." + name) ? read(candidate) : null;
            if (type != null
                    && type.is(Opcodes.ACC_PUBLIC)
                    && !type.is(Opcodes.ACC_INTERFACE)
                    && inherits(candidate, "android/os/Parcelable")) {
                byRank.computeIfAbsent(obscurity(candidate, type), unused -> new ArrayList<>())
                        .add(dotted(candidate));
            }
        }
        return byRank.isEmpty()
                ? List.of()
                : byRank.firstEntry().getValue().stream().sorted().toList();
    }

    private static int obscurity(String name, JarClass type) {
        // This module has a Location and a UserData of its own.
        boolean aside = !name.startsWith("android/") || name.contains("/ondevicepersonalization/");
        return (aside ? 8 : 0) + (type.generated ? 4 : 0) + (type.systemApi ? 2 : 0) + (name.contains("$") ? 1 : 0);
    }

    private boolean inherits(String name, String ancestor) {
        Set<String> seen = new HashSet<>();
        Deque<String> open = new ArrayDeque<>(List.of(name));
        while (!open.isEmpty() && !seen.contains(ancestor)) {
            JarClass type = read(open.pop());
            if (type != null) {
                type.parents.stream().filter(seen::add).forEach(open::add);
            }
        }
        return seen.contains(ancestor);
    }

    private List<String> namesakes(String dottedName) {
        return names.getOrDefault(dottedName.substring(dottedName.lastIndexOf('.') + 1), List.of());
    }

    private @Nullable String internalName(String qualifiedName) {
        return namesakes(qualifiedName).stream()
                .filter(name -> dotted(name).equals(qualifiedName))
                .findFirst()
                .orElse(null);
    }

    private static String simpleName(String internalName) {
        return internalName.substring(Math.max(internalName.lastIndexOf('/'), internalName.lastIndexOf('$')) + 1);
    }

    private static String dotted(String internalName) {
        return internalName.replace('/', '.').replace('$', '.');
    }

    private @Nullable JarClass read(@Nullable String internalName) {
        return internalName == null || damaged ? null : classes.computeIfAbsent(internalName, this::parse);
    }

    private @Nullable JarClass parse(String internalName) {
        try {
            ZipEntry entry = zip().getEntry(internalName + SUFFIX);
            return entry == null ? null : new JarClass(Zip.read(zip(), entry));
        } catch (IOException e) {
            fail(e);
        } catch (RuntimeException e) {
            // ASM does not check its input, so any exception may come of a bad one.
            fail(new ZipException("the entry " + quote(internalName + SUFFIX) + " is not a class file"));
        }
        return null;
    }

    private ZipFile zip() throws IOException {
        if (zip == null) {
            zip = Zip.open(path);
        }
        return zip;
    }

    private void fail(IOException fault) {
        damaged = true;
        Zip.report(path, fault, problems);
    }
}
