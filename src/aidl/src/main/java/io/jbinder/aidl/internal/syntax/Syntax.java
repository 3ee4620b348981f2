package io.jbinder.aidl.internal.syntax;

import io.jbinder.aidl.model.Method.Direction;
import io.jbinder.aidl.model.Symbol.Kind;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A file as it was written, less the statements that have syntax errors. Nothing is resolved yet. */
public final class Syntax {
    private Syntax() {}

    public record Document(String packageName, List<Name> imports, List<TypeDecl> types) {}

    /** A simple or a dotted name. */
    public record Name(String text, Position at) {
        public String last() {
            return text.substring(text.lastIndexOf('.') + 1);
        }
    }

    /** A declaration. The members of an enum are constants without a type. */
    public record TypeDecl(
            Kind kind,
            Name name,
            String doc,
            List<Annotation> annotations,
            boolean oneway,
            boolean hasBody,
            List<Name> typeParameters,
            List<Variable> constants,
            List<Variable> fields,
            List<MethodDecl> methods,
            List<TypeDecl> nested) {}

    public record Variable(
            Name name,
            String doc,
            List<Annotation> annotations,
            @Nullable TypeUse type,
            @Nullable Expression value) {}

    public record MethodDecl(
            Name name,
            String doc,
            List<Annotation> annotations,
            boolean oneway,
            TypeUse result,
            List<ParameterDecl> parameters,
            @Nullable Expression id) {}

    public record ParameterDecl(Name name, @Nullable Direction direction, TypeUse type) {}

    /** A type with all annotations in front of it, since AIDL does not tell a member's from its type's. */
    public record TypeUse(
            Name name, List<Annotation> annotations, List<TypeUse> arguments, List<Dimension> dimensions) {
        /** Most of these lists are empty, and then the copies take no memory. */
        public TypeUse {
            annotations = List.copyOf(annotations);
            arguments = List.copyOf(arguments);
            dimensions = List.copyOf(dimensions);
        }
    }

    public record Dimension(Position at, @Nullable Expression length) {}

    public record Annotation(Name name, List<Argument> arguments) {}

    /** An annotation's argument; one written without a name is called {@code value}. */
    public record Argument(Name name, Expression value) {}

    /** An expression in postfix order, so that working it out needs no recursion. */
    public record Expression(Position at, List<Step> steps) {}

    /** One step. The text is a literal with its escapes undone, a name, an operator, or an array's length. */
    public record Step(Op op, String text, Position at) {}

    public enum Op {
        BOOLEAN,
        INTEGER,
        FLOAT,
        CHARACTER,
        STRING,
        REFERENCE,
        PREFIX,
        INFIX,
        ARRAY
    }
}
