package io.jbinder.aidl.internal.gen;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Javadoc copies HTML into its pages. This lets only formatting and plain links through, and the rest becomes text. */
final class Javadoc {
    private static final Set<String> FORMATTING =
            Set.of(("b blockquote br caption cite code dd dfn dl dt em h1 h2 h3 h4"
                            + " h5 h6 hr i kbd li ol p pre s samp small strong sub sup table tbody td tfoot th thead tr tt u ul"
                            + " var")
                    .split(" "));

    private static final Pattern TAG = Pattern.compile("<(/?)(\\w++)([^<>]*+)>");
    /** They are dropped, since they may hold scripts and styles. */
    private static final Pattern ATTRIBUTES =
            Pattern.compile("(?:\\s++[\\w-]++\\s*+=\\s*+(?:\"[^\"]*+\"|'[^']*+'|[\\w%]++))*+\\s*+/?");
    /** A web address, or a path, which has no colon and no entity that could stand for one. */
    private static final Pattern LINK = Pattern.compile(
            "\\s++href=\"(?:https?://[\\w./#?=%+~,;:&()-]*+|(?:\\{@docRoot})?[\\w./#?=%+~,()-]*+)\"\\s*+");

    private static final Pattern LITERAL = Pattern.compile("\\{@(?:code|literal)\\s");

    private Javadoc() {}

    static String clean(String doc) {
        if (doc.indexOf('<') < 0) {
            return doc;
        }
        Map<Integer, Integer> closing = closingBraces(doc);
        Matcher tag = TAG.matcher(doc);
        Matcher literal = LITERAL.matcher(doc);
        StringBuilder text = new StringBuilder();
        boolean inLink = false;
        int escapedEnd = -1;
        int next = 0;
        while (next < doc.length()) {
            int at = next++;
            char c = doc.charAt(at);
            Integer close = c == '{' ? closing.get(at) : null;
            if (close != null && literal.region(at, close).lookingAt()) {
                // Javadoc escapes this itself.
                next = close + 1;
                text.append(doc, at, next);
            } else if (c != '<') {
                text.append(at == escapedEnd ? "&gt;" : c);
            } else if (!tag.region(at, doc.length()).lookingAt()) {
                text.append("&lt;");
            } else {
                String name = tag.group(2).toLowerCase(Locale.ROOT);
                boolean opens = tag.group(1).isEmpty();
                String rest = tag.group(3);
                if (name.equals("a") && (opens ? LINK.matcher(rest).matches() : inLink && rest.isEmpty())) {
                    inLink = opens;
                    text.append(tag.group());
                    next = tag.end();
                } else if ((FORMATTING.contains(name)
                                && ATTRIBUTES.matcher(rest).matches())
                        || (tag.group().length() == 3 && doc.startsWith("@param ", at - "@param ".length()))) {
                    text.append(rest.contains("=") ? "<" + tag.group(1) + name + ">" : tag.group());
                    next = tag.end();
                } else {
                    text.append("&lt;");
                    escapedEnd = tag.end() - 1;
                }
            }
        }
        return text.toString();
    }

    /** The partner of each opening brace that has one before the next block tag, where older Javadocs stop. */
    private static Map<Integer, Integer> closingBraces(String doc) {
        Map<Integer, Integer> closing = new HashMap<>();
        Deque<Integer> open = new ArrayDeque<>();
        boolean lineStart = true;
        for (int i = 0; i < doc.length(); i++) {
            char c = doc.charAt(i);
            if (c == '{') {
                open.push(i);
            } else if (c == '}' && !open.isEmpty()) {
                closing.put(open.pop(), i);
            } else if (c == '@' && lineStart) {
                open.clear();
            }
            lineStart = c == '\n' || (lineStart && (c == ' ' || c == '\t' || c == '*'));
        }
        return closing;
    }
}
