package io.jbinder.aidl.internal.gen;

import com.palantir.javapoet.AnnotationSpec;
import com.palantir.javapoet.ArrayTypeName;
import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.ParameterSpec;
import com.palantir.javapoet.ParameterizedTypeName;
import com.palantir.javapoet.TypeName;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.AidlType.ArrayOf;
import io.jbinder.aidl.model.AidlType.Basic;
import io.jbinder.aidl.model.AidlType.Builtin;
import io.jbinder.aidl.model.AidlType.ListOf;
import io.jbinder.aidl.model.AidlType.MapOf;
import io.jbinder.aidl.model.AidlType.Named;
import io.jbinder.aidl.model.Symbol;
import java.io.FileDescriptor;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;

/** Maps AIDL types to Java's, and notes which of javac's warnings their use will need silenced. */
final class Types {
    /** Stands for the annotation when JSpecify is off. No comment or literal can hold its control character. */
    static final String NULLABLE_PLACEHOLDER = "Nullable\u0001";

    /** Goes into a name that JavaPoet must not recognise, and is taken out of the finished text. */
    static final String DISGUISE = "\u0002";

    final SortedSet<String> warnings = new TreeSet<>();
    private final Map<Symbol, ClassName> classNames = new HashMap<>();
    private final Target target;
    private final AnnotationSpec nullable;

    Types(Options options) {
        target = options.target();
        nullable = AnnotationSpec.builder(
                        options.jspecify()
                                ? ClassName.get("org.jspecify.annotations", "Nullable")
                                : ClassName.get("", NULLABLE_PLACEHOLDER))
                .build();
    }

    /** The types directly inside a type. */
    static List<AidlType> parts(AidlType type) {
        if (type instanceof Named named) {
            return named.arguments();
        } else if (type instanceof ArrayOf array) {
            return List.of(array.element());
        } else if (type instanceof ListOf list && list.element() != null) {
            return List.of(list.element());
        }
        return type instanceof MapOf map && map.value() != null ? List.of(map.value()) : List.of();
    }

    static AidlType base(AidlType type) {
        return type instanceof ArrayOf array ? array.base() : type;
    }

    /** An enum is its backing type on the wire and in Java. */
    static AidlType backing(AidlType type) {
        return type instanceof Named named && named.symbol().backing() != null
                ? new Basic(named.symbol().backing(), false)
                : type;
    }

    static boolean is(AidlType type, Builtin builtin) {
        return type instanceof Basic basic && basic.builtin() == builtin;
    }

    static boolean isPrimitive(AidlType type) {
        return backing(type) instanceof Basic basic && basic.builtin().isPrimitive();
    }

    TypeName nullable(TypeName type) {
        return type.annotated(nullable);
    }

    /** For a signature, with its nullness. */
    TypeName declared(AidlType type) {
        return of(type, true);
    }

    /** For local variables and casts. */
    TypeName plain(AidlType type) {
        return of(type, false);
    }

    TypeName erased(AidlType type) {
        if (type instanceof ArrayOf array) {
            return ArrayTypeName.of(erased(array.element()));
        }
        TypeName name = plain(type);
        return name instanceof ParameterizedTypeName generic ? generic.rawType() : name;
    }

    /** Names the enum that a number stands for. */
    List<AnnotationSpec> enumMark(AidlType type) {
        return base(type) instanceof Named named && named.symbol().kind() == Symbol.Kind.ENUM
                ? List.of(AnnotationSpec.builder(className(named.symbol())).build())
                : List.of();
    }

    ParameterSpec parameter(AidlType type, String name) {
        return ParameterSpec.builder(declared(type), name)
                .addAnnotations(enumMark(type))
                .build();
    }

    ClassName className(Symbol symbol) {
        if (symbol.is(Symbol.Trait.DEPRECATED)) {
            warnings.add("deprecation");
        }
        if (symbol.is(Symbol.Trait.GENERIC)) {
            warnings.addAll(List.of("cast", "rawtypes", "unchecked"));
        }
        return classNames.computeIfAbsent(symbol, this::unhidden);
    }

    private ClassName unhidden(Symbol symbol) {
        ClassName name = Identifiers.className(symbol, target);
        if (name.simpleNames().stream().noneMatch(target::inheritsType)) {
            return name;
        }
        // JavaPoet cannot see what a class inherits. Spelt as if nested in its package, the name is never shortened.
        List<String> parts = new ArrayList<>(List.of(name.canonicalName().split("\\.", -1)));
        return ClassName.get("", parts.remove(0) + DISGUISE, parts.toArray(String[]::new));
    }

    private TypeName of(AidlType type, boolean annotate) {
        TypeName name;
        if (backing(type) instanceof Basic basic) {
            name = builtin(basic.builtin());
        } else if (type instanceof ArrayOf array) {
            name = ArrayTypeName.of(of(array.element(), annotate));
        } else {
            List<TypeName> arguments = new ArrayList<>();
            parts(type).forEach(part -> arguments.add(of(part, annotate).box()));
            ClassName raw = type instanceof Named named
                    ? className(named.symbol())
                    : ClassName.get(type instanceof ListOf ? List.class : Map.class);
            if (type instanceof MapOf && !arguments.isEmpty()) {
                arguments.add(0, ClassName.get(String.class));
            } else if (arguments.isEmpty() && !(type instanceof Named)) {
                warnings.addAll(List.of("rawtypes", "unchecked"));
            }
            name = arguments.isEmpty() ? raw : ParameterizedTypeName.get(raw, arguments.toArray(TypeName[]::new));
        }
        return annotate && type.nullable() ? nullable(name) : name;
    }

    private TypeName builtin(Builtin builtin) {
        return switch (builtin) {
            case VOID -> TypeName.VOID;
            case BOOLEAN -> TypeName.BOOLEAN;
            case BYTE -> TypeName.BYTE;
            case CHAR -> TypeName.CHAR;
            case INT -> TypeName.INT;
            case LONG -> TypeName.LONG;
            case FLOAT -> TypeName.FLOAT;
            case DOUBLE -> TypeName.DOUBLE;
            case STRING -> ClassName.get(String.class);
            case CHAR_SEQUENCE -> ClassName.get(CharSequence.class);
            case BINDER -> target.iBinder;
            case FILE_DESCRIPTOR -> target.android ? ClassName.get(FileDescriptor.class) : target.descriptor;
            case PARCEL_FILE_DESCRIPTOR -> target.descriptor;
            case PARCELABLE_HOLDER -> target.holder;
        };
    }
}
