package io.jbinder.aidl.internal.gen;

import static java.util.stream.Collectors.joining;

import com.palantir.javapoet.ClassName;
import io.jbinder.aidl.internal.link.Linker;
import io.jbinder.aidl.model.Symbol;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Makes AIDL names fit for Java by appending underscores. */
final class Identifiers {
    /** Spelt out, so that the output does not depend on the JDK that runs the compiler. */
    private static final Set<String> KEYWORDS = Set.of(("_ abstract assert boolean break byte case catch char class"
                    + " const continue default do double else enum extends false final finally float for goto if"
                    + " implements import instanceof int interface long native new null package private protected"
                    + " public return short static strictfp super switch synchronized this throw throws transient"
                    + " true try void volatile while")
            .split(" "));

    /** The fields that generated types have. */
    static final Set<String> FIELDS = Set.of("CREATOR", "DESCRIPTOR", "HASH", "VERSION");

    private static final Set<String> NO_TYPES =
            Set.of("permits", "record", "sealed", "var", "yield", "android", "com", "io", "java", "org", "Stub");

    private Identifiers() {}

    static boolean isKeyword(String name) {
        return KEYWORDS.contains(name);
    }

    /** For names that other files use. It looks at nothing but the name, and never maps two names to one. */
    private static String escape(String name, Predicate<String> reserved) {
        int end = name.length();
        while (end > 1 && name.charAt(end - 1) == '_') {
            end--;
        }
        return reserved.test(name.substring(0, end)) ? name + "_" : name;
    }

    static String enumerator(String name) {
        return escape(name, KEYWORDS::contains);
    }

    static ClassName className(Symbol symbol, Target target) {
        if (Linker.isProvided(symbol)) {
            return target.named(symbol.simpleName());
        }
        String packageName = Stream.of(symbol.packageName().split("\\.", -1))
                .map(Identifiers::enumerator)
                .collect(joining("."));
        // A hand-written class has the name that it has.
        boolean handWritten = symbol.kind() == Symbol.Kind.UNSTRUCTURED;
        String[] names = symbol.names().stream()
                .map(name -> handWritten ? enumerator(name) : type(name, root(packageName)))
                .toArray(String[]::new);
        ClassName className = ClassName.get(packageName, names[0]);
        for (int i = 1; i < names.length; i++) {
            className = className.nestedClass(names[i]);
        }
        return className;
    }

    static String type(String name, String packageRoot) {
        return escape(
                name,
                stem -> KEYWORDS.contains(stem)
                        || NO_TYPES.contains(stem)
                        || FIELDS.contains(stem)
                        || Target.INHERITED_TYPES.contains(stem)
                        || stem.equals(packageRoot));
    }

    static String root(String dottedName) {
        int dot = dottedName.indexOf('.');
        return dot < 0 ? dottedName : dottedName.substring(0, dot);
    }

    /** Renames those of the names that are keywords or forbidden. The others keep theirs. */
    static Map<String, String> assign(List<String> names, Predicate<String> forbidden) {
        Predicate<String> unfit = forbidden.or(KEYWORDS::contains);
        Set<String> used = new HashSet<>(names);
        Map<String, String> assigned = new HashMap<>();
        for (String name : names) {
            assigned.put(name, unfit.test(name) ? fresh(name, unfit.or(next -> !used.add(next))) : name);
        }
        return assigned;
    }

    static String fresh(String wish, Predicate<String> taken) {
        String name = wish;
        while (taken.test(name)) {
            name += "_";
        }
        return name;
    }

    static String capitalize(String name) {
        return Character.toUpperCase(name.charAt(0)) + name.substring(1);
    }
}
