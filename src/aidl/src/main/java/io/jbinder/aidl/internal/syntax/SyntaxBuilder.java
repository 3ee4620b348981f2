package io.jbinder.aidl.internal.syntax;

import static io.jbinder.aidl.internal.syntax.Problems.quote;

import io.jbinder.aidl.internal.grammar.AidlLexer;
import io.jbinder.aidl.internal.grammar.AidlParser.AnnotationContext;
import io.jbinder.aidl.internal.grammar.AidlParser.ArgumentContext;
import io.jbinder.aidl.internal.grammar.AidlParser.ConstantContext;
import io.jbinder.aidl.internal.grammar.AidlParser.DeclarationContext;
import io.jbinder.aidl.internal.grammar.AidlParser.DimensionContext;
import io.jbinder.aidl.internal.grammar.AidlParser.DocumentContext;
import io.jbinder.aidl.internal.grammar.AidlParser.EnumeratorContext;
import io.jbinder.aidl.internal.grammar.AidlParser.ExpressionContext;
import io.jbinder.aidl.internal.grammar.AidlParser.ItemContext;
import io.jbinder.aidl.internal.grammar.AidlParser.MemberContext;
import io.jbinder.aidl.internal.grammar.AidlParser.ParameterContext;
import io.jbinder.aidl.internal.grammar.AidlParser.SlotContext;
import io.jbinder.aidl.internal.grammar.AidlParser.TypeContext;
import io.jbinder.aidl.internal.syntax.Syntax.Annotation;
import io.jbinder.aidl.internal.syntax.Syntax.Argument;
import io.jbinder.aidl.internal.syntax.Syntax.Dimension;
import io.jbinder.aidl.internal.syntax.Syntax.Document;
import io.jbinder.aidl.internal.syntax.Syntax.Expression;
import io.jbinder.aidl.internal.syntax.Syntax.MethodDecl;
import io.jbinder.aidl.internal.syntax.Syntax.Name;
import io.jbinder.aidl.internal.syntax.Syntax.ParameterDecl;
import io.jbinder.aidl.internal.syntax.Syntax.TypeDecl;
import io.jbinder.aidl.internal.syntax.Syntax.TypeUse;
import io.jbinder.aidl.internal.syntax.Syntax.Variable;
import io.jbinder.aidl.model.Method.Direction;
import io.jbinder.aidl.model.Symbol.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.TokenStream;
import org.antlr.v4.runtime.misc.ParseCancellationException;
import org.jspecify.annotations.Nullable;

/** Turns ANTLR's tree into {@link Syntax}. */
final class SyntaxBuilder {
    private final Source source;
    private final Comments comments;
    private final Problems problems;
    private final ExpressionBuilder expressions;

    SyntaxBuilder(Source source, TokenStream tokens, Problems problems) {
        this.source = source;
        this.comments = new Comments(tokens);
        this.problems = problems;
        this.expressions = new ExpressionBuilder(source, tokens, problems);
    }

    Document document(DocumentContext document) {
        String packageName = "";
        List<Name> imports = new ArrayList<>();
        List<TypeDecl> types = new ArrayList<>();
        for (ItemContext item : document.item()) {
            if (item.exception != null) {
                continue;
            }
            if (item.declaration() != null) {
                types.add(declaration(item.start, annotations(item.annotation()), item.declaration()));
            } else if (item.IMPORT() != null) {
                imports.add(name(item.qualifiedName()));
            } else if (packageName.isEmpty() && imports.isEmpty() && types.isEmpty()) {
                packageName = name(item.qualifiedName()).text();
            } else {
                problems.add(at(item.start), "a package is not allowed here", "name it once, at the top of the file");
            }
        }
        return new Document(packageName, imports, types);
    }

    private TypeDecl declaration(Token start, List<Annotation> annotations, DeclarationContext declaration) {
        Kind kind = switch (declaration.kind.getType()) {
            case AidlLexer.INTERFACE -> Kind.INTERFACE;
            case AidlLexer.UNION -> Kind.UNION;
            case AidlLexer.ENUM -> Kind.ENUM;
            default -> declaration.body() == null ? Kind.UNSTRUCTURED : Kind.PARCELABLE;
        };
        TypeDecl type = new TypeDecl(
                kind,
                name(declaration.qualifiedName()),
                comments.of(start, declaration.kind),
                annotations,
                declaration.ONEWAY() != null,
                kind == Kind.ENUM || declaration.body() != null,
                declaration.typeParameters() == null
                        ? List.of()
                        : declaration.typeParameters().name().stream()
                                .map(this::name)
                                .toList(),
                new ArrayList<>(),
                new ArrayList<>(),
                new ArrayList<>(),
                new ArrayList<>());
        for (EnumeratorContext enumerator : declaration.enumerator()) {
            type.constants()
                    .add(new Variable(
                            name(enumerator.name()),
                            comments.of(enumerator.start, enumerator.name().start),
                            annotations(enumerator.annotation()),
                            null,
                            expression(enumerator.expression())));
        }
        if (declaration.body() != null) {
            for (MemberContext member : declaration.body().member()) {
                if (member.exception == null) {
                    add(member, type);
                }
            }
        }
        return type;
    }

    private void add(MemberContext member, TypeDecl owner) {
        List<Annotation> annotations = annotations(member.annotation());
        ConstantContext constant = member.constant();
        SlotContext slot = member.slot();
        if (constant != null) {
            annotations.addAll(annotations(constant.annotation()));
            owner.constants()
                    .add(new Variable(
                            name(constant.name()),
                            comments.of(member.start, constant.start),
                            annotations,
                            type(annotations, constant.type()),
                            expression(constant.expression())));
        } else if (slot != null) {
            add(member, slot, annotations, owner);
        } else {
            owner.nested().add(declaration(member.start, annotations, member.declaration()));
        }
    }

    private void add(MemberContext member, SlotContext slot, List<Annotation> annotations, TypeDecl owner) {
        Name name = name(slot.name());
        String doc = comments.of(member.start, slot.start);
        TypeUse type = type(annotations, slot.type());
        Expression value = expression(slot.expression());
        boolean oneway = member.ONEWAY() != null;
        boolean method = slot.parameters() != null;
        if (method && owner.kind() == Kind.INTERFACE) {
            List<ParameterDecl> parameters =
                    slot.parameters().parameter().stream().map(this::parameter).toList();
            owner.methods().add(new MethodDecl(name, doc, annotations, oneway, type, parameters, value));
        } else if (method) {
            problems.add(name.at(), quote(name.text()) + " is a method, which only an interface can have", "move it");
        } else if (owner.kind() == Kind.INTERFACE) {
            problems.add(
                    name.at(),
                    quote(name.text()) + " is a field, which an interface cannot have",
                    "put 'const' in front for a constant, or parentheses behind for a method");
        } else if (oneway) {
            problems.add(name.at(), "a field cannot be oneway", "remove 'oneway'");
        } else {
            owner.fields().add(new Variable(name, doc, annotations, type, value));
        }
    }

    private ParameterDecl parameter(ParameterContext parameter) {
        Direction direction = parameter.direction == null
                ? null
                : Direction.valueOf(parameter.direction.getText().toUpperCase(Locale.ROOT));
        return new ParameterDecl(
                name(parameter.name()), direction, type(annotations(parameter.annotation()), parameter.type()));
    }

    private TypeUse type(List<Annotation> annotations, TypeContext type) {
        List<Dimension> dimensions = new ArrayList<>();
        for (DimensionContext dimension : type.dimension()) {
            if (!dimension.annotation().isEmpty()) {
                problems.add(at(dimension.start), "an annotation is not allowed here", "put it in front of the type");
            }
            dimensions.add(new Dimension(at(dimension.start), expression(dimension.expression())));
        }
        List<TypeUse> arguments = type.typeArgument().stream()
                .map(argument -> type(annotations(argument.annotation()), argument.type()))
                .toList();
        return new TypeUse(name(type.qualifiedName()), annotations, arguments, dimensions);
    }

    private List<Annotation> annotations(List<AnnotationContext> contexts) {
        List<Annotation> annotations = new ArrayList<>();
        for (AnnotationContext annotation : contexts) {
            List<Argument> arguments = new ArrayList<>();
            for (ArgumentContext argument : annotation.argument()) {
                Name name = argument.name() == null ? new Name("value", at(argument.start)) : name(argument.name());
                arguments.add(new Argument(name, expressions.build(argument.expression())));
            }
            annotations.add(
                    new Annotation(new Name(annotation.start.getText().substring(1), at(annotation.start)), arguments));
        }
        return annotations;
    }

    private @Nullable Expression expression(@Nullable ExpressionContext expression) {
        return expression == null ? null : expressions.build(expression);
    }

    private Name name(ParserRuleContext name) {
        // The syntax of all inputs is held at once, and they repeat few names.
        return checked(new Name(name.getText().intern(), at(name.start)), problems);
    }

    static Name checked(Name name, Problems problems) {
        if (name.text().length() <= Limits.NAME_LENGTH) {
            return name;
        }
        int longest = Stream.of(name.text().split("\\.", -1))
                .mapToInt(String::length)
                .max()
                .orElse(0);
        if (problems.tooMany(name.at(), longest, Limits.NAME_LENGTH, "characters in a name")
                || problems.tooMany(
                        name.at(), name.text().length(), Limits.QUALIFIED_NAME_LENGTH, "characters in a dotted name")) {
            throw new ParseCancellationException();
        }
        return name;
    }

    private Position at(Token token) {
        return Position.of(source, token);
    }
}
