package io.jbinder.aidl.internal.syntax;

import io.jbinder.aidl.internal.grammar.AidlLexer;
import io.jbinder.aidl.internal.grammar.AidlParser;
import io.jbinder.aidl.internal.syntax.Syntax.Document;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.ListTokenSource;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.atn.PredictionMode;
import org.antlr.v4.runtime.misc.ParseCancellationException;
import org.jspecify.annotations.Nullable;

/** Reads one file. */
public final class Parser {
    private Parser() {}

    /** Returns what could be understood of the file, or null if it had to be refused as a whole. */
    public static @Nullable Document parse(Path file, Problems problems) {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(Limits.FILE_BYTES + 1);
        } catch (IOException e) {
            problems.unreadable(file, e);
            return null;
        }
        if (bytes.length > Limits.FILE_BYTES) {
            problems.add(
                    file, "the file is larger than the limit of " + (Limits.FILE_BYTES >> 20) + " MiB", "split it");
            return null;
        }
        return parse(file, bytes, problems);
    }

    /** The same for a file that is not on disk. */
    public static @Nullable Document parse(Path file, byte[] bytes, Problems problems) {
        Source source = new Source(file, bytes);
        List<Token> scanned = scan(source, problems);
        if (scanned == null) {
            return null;
        }
        CommonTokenStream tokens = new CommonTokenStream(new ListTokenSource(scanned));
        AidlParser parser = new BoundedParser(tokens, source, problems);
        parser.removeErrorListeners();
        parser.setErrorHandler(new Recovery(source, problems));
        parser.getInterpreter().setPredictionMode(PredictionMode.SLL);
        try {
            return new SyntaxBuilder(source, tokens, problems).document(parser.document());
        } catch (ParseCancellationException reported) {
            return null;
        }
    }

    /** Returns the tokens, or null at a fault after which the rest of the file means nothing. */
    private static @Nullable List<Token> scan(Source source, Problems problems) {
        AidlLexer lexer = new AidlLexer(source.text());
        List<Token> tokens = new ArrayList<>();
        while (true) {
            Token token = lexer.nextToken();
            tokens.add(token);
            Position at = Position.of(source, token);
            if (token.getType() == Token.EOF) {
                return tokens;
            } else if (tokens.size() > Limits.TOKENS) {
                problems.add(at, "the file has more than the limit of " + Limits.TOKENS + " tokens", "split it");
                return null;
            } else if (token.getType() == AidlLexer.COMMENT && isUnclosed(token.getText())) {
                problems.add(at, "this comment is never closed", "end it with */");
                return null;
            } else if (token.getType() == AidlLexer.STRAY && token.getText().equals("\0")) {
                problems.add(at, "this is not a text file: it holds a zero byte", "save it as UTF-8");
                return null;
            }
        }
    }

    private static boolean isUnclosed(String comment) {
        return comment.startsWith("/*") && (comment.length() < 4 || !comment.endsWith("*/"));
    }

    /** Stops at the nesting limit, long before the stack runs out. */
    private static final class BoundedParser extends AidlParser {
        private final Source source;
        private final Problems problems;
        private int depth;
        private int openExpressions;

        BoundedParser(CommonTokenStream tokens, Source source, Problems problems) {
            super(tokens);
            this.source = source;
            this.problems = problems;
        }

        @Override
        public void enterRule(ParserRuleContext context, int state, int rule) {
            super.enterRule(context, state, rule);
            if (rule == RULE_expression) {
                // An expression is built from its tokens. Its tree would take ten times the memory.
                openExpressions++;
                setBuildParseTree(false);
            }
            if (nests(rule) && ++depth > Limits.NESTING) {
                problems.add(
                        Position.of(source, getCurrentToken()),
                        "nested more deeply than the limit of " + Limits.NESTING,
                        "give the inner parts names of their own");
                throw new ParseCancellationException();
            }
        }

        @Override
        public void exitRule() {
            int rule = getContext().getRuleIndex();
            depth -= nests(rule) ? 1 : 0;
            if (rule == RULE_expression) {
                setBuildParseTree(--openExpressions == 0);
            }
            super.exitRule();
        }

        private static boolean nests(int rule) {
            return rule == RULE_body || rule == RULE_typeArgument || rule == RULE_expression;
        }
    }
}
