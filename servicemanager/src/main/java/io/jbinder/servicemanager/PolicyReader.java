package io.jbinder.servicemanager;

import static io.jbinder.servicemanager.Names.quote;

import io.jbinder.servicemanager.Policy.Declaration;
import io.jbinder.servicemanager.Policy.Rule;
import io.jbinder.servicemanager.Policy.Users;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;

/**
 * Reads version 1 of the policy format:
 *
 * <pre>
 * version 1
 * allow|deny  ACTION...  user:WHO|group:WHO...  PATTERN...
 * declare     NAME  [apex:NAME]  [inet:ADDRESS:PORT]
 * </pre>
 */
final class PolicyReader {
    private static final int MAX_FAULTS = 20;
    private static final long MAX_ID = 0xffff_fffeL;
    private static final String RULE_EXAMPLE = "as in: allow add,find user:media media.*";

    private final Accounts accounts;
    private final List<Rule> rules = new ArrayList<>();
    private final Map<String, Declaration> declarations = new HashMap<>();
    private final Map<String, OptionalInt> knownIds = new HashMap<>();

    private PolicyReader(Accounts accounts) {
        this.accounts = accounts;
    }

    static Policy read(Path file) {
        return read(file.toString(), PolicyText.load(file), new SystemAccounts());
    }

    static Policy read(String source, byte[] bytes, Accounts accounts) {
        PolicyReader reader = new PolicyReader(accounts);
        List<String> faults = new ArrayList<>();
        boolean versioned = false;
        Iterator<String> lines = PolicyText.lines(source, bytes).iterator();
        for (int line = 1; lines.hasNext() && faults.size() < MAX_FAULTS; line++) {
            List<String> words = PolicyText.words(lines.next());
            if (words.isEmpty()) {
                continue;
            }
            try {
                if (versioned) {
                    reader.statement(line, words);
                } else {
                    version(words);
                    versioned = true;
                }
            } catch (PolicyException e) {
                faults.add(source + ":" + line + ": " + e.getMessage());
                if (!versioned) {
                    break; // The rest is in a format that we do not know.
                }
            }
        }
        if (!faults.isEmpty()) {
            throw new PolicyException(String.join("\n", faults));
        }
        if (!versioned) {
            // Most likely caught while an editor was saving it, and not meant to lock everyone out.
            throw new PolicyException(source + ":1: the file is empty; a policy starts with the line \"version 1\"");
        }
        return new Policy(source, reader.rules, reader.declarations.values(), accounts);
    }

    private static void version(List<String> words) {
        if (words.size() != 2 || !words.getFirst().equalsIgnoreCase("version")) {
            throw new PolicyException(
                    "a policy starts with the line \"version 1\", not " + quote(String.join(" ", words)));
        }
        if (!words.get(1).equals("1")) {
            throw new PolicyException(
                    "policy version " + quote(words.get(1)) + " is not known; this jbinder reads version 1");
        }
    }

    private void statement(int line, List<String> words) {
        List<String> rest = words.subList(1, words.size());
        switch (words.getFirst().toLowerCase(Locale.ROOT)) {
            case "allow" -> rule(line, true, rest);
            case "deny" -> rule(line, false, rest);
            case "declare" -> declaration(rest);
            default ->
                throw new PolicyException("expected allow, deny or declare, but found " + quote(words.getFirst()));
        }
    }

    /** Only the middle part has single colons, so a service may be called "add" or "list". */
    private void rule(int line, boolean allows, List<String> words) {
        int at = 0;
        Set<Action> actions = EnumSet.noneOf(Action.class);
        for (; at < words.size() && !words.get(at).contains(":"); at++) {
            Action action = Action.named(words.get(at));
            if (action == null) {
                throw new PolicyException("expected add, replace, find or list, and then user:WHO or group:WHO,"
                        + " but found " + quote(words.get(at)));
            }
            actions.add(action);
        }
        if (actions.isEmpty()) {
            throw new PolicyException("the rule names no action (add, replace, find or list), " + RULE_EXAMPLE);
        }
        if (at == words.size()) {
            throw new PolicyException("the rule names no user:WHO or group:WHO, " + RULE_EXAMPLE);
        }
        List<Users> users = new ArrayList<>();
        Set<Integer> groups = new HashSet<>();
        for (; at < words.size() && isSubject(words.get(at)); at++) {
            subject(words.get(at), users, groups);
        }
        if (at == words.size()) {
            throw new PolicyException("the rule names no service; * stands for all, " + RULE_EXAMPLE);
        }
        List<String> names = List.copyOf(words.subList(at, words.size()));
        for (String name : names) {
            if (!Names.isValid(name.replace("::", "__").replace('@', '_').replace('*', '_'))) {
                throw new PolicyException(quote(name) + " is not a name pattern: use " + Names.RULE + " and *");
            }
        }
        rules.add(new Rule(line, allows, actions, users, groups, names));
    }

    /** The name of a HIDL service has a double colon. */
    private static boolean isSubject(String word) {
        return word.contains(":")
                && (!word.contains("::")
                        || key(word).equals("user")
                        || key(word).equals("group"));
    }

    private void subject(String word, List<Users> users, Set<Integer> groups) {
        String kind = key(word);
        String who = value(word);
        if (who.isEmpty() || !(kind.equals("user") || kind.equals("group"))) {
            throw new PolicyException("expected user:WHO or group:WHO with no space, but found " + quote(word));
        }
        int dash = who.indexOf('-');
        if (kind.equals("group")) {
            groups.add((int) id(kind, who));
        } else if (who.equals("*")) {
            users.add(Users.ALL);
        } else if (dash > 0 && isNumber(who.substring(0, dash)) && isNumber(who.substring(dash + 1))) {
            Users range = new Users(id(kind, who.substring(0, dash)), id(kind, who.substring(dash + 1)));
            if (range.first() > range.last()) {
                throw new PolicyException("the uid range " + quote(who) + " ends before it starts");
            }
            users.add(range);
        } else {
            long uid = id(kind, who);
            users.add(new Users(uid, uid));
        }
    }

    private long id(String kind, String who) {
        if (isNumber(who)) {
            return number("a " + kind + " id", who, MAX_ID);
        }
        OptionalInt id;
        try {
            id = knownIds.computeIfAbsent(
                    kind + ":" + who, key -> kind.equals("user") ? accounts.uidOf(who) : accounts.gidOf(who));
        } catch (IllegalStateException e) {
            throw new PolicyException("cannot look up the " + kind + " " + quote(who) + ": " + e.getMessage());
        }
        if (id.isEmpty()) {
            throw new PolicyException("this host has no " + kind + " " + quote(who) + "; create it or give its number");
        }
        return Integer.toUnsignedLong(id.getAsInt());
    }

    private void declaration(List<String> words) {
        String name = words.isEmpty() ? "" : words.getFirst();
        if (name.contains("::")) {
            if (!HwName.parse(name).isValid()) {
                throw new PolicyException("a HIDL service is declared as " + HwName.RULE + ", not " + quote(name));
            }
        } else if (!Names.isValid(name)) {
            throw new PolicyException("declare needs a service name (" + Names.RULE + "), but found " + quote(name));
        }
        String apex = null;
        String address = null;
        int port = 0;
        for (String word : words.subList(1, words.size())) {
            String value = value(word);
            int colon = value.lastIndexOf(':');
            if (key(word).equals("apex") && apex == null && Names.isValid(value)) {
                apex = value;
            } else if (key(word).equals("inet") && address == null && colon > 0 && isAddress(value)) {
                address = value.substring(0, colon);
                port = (int) number("a port", value.substring(colon + 1), 65_535);
            } else {
                throw new PolicyException(
                        "after the name, expected apex:NAME or inet:ADDRESS:PORT, once each, but found " + quote(word));
            }
        }
        if (declarations.putIfAbsent(name, new Declaration(name, apex, address, port)) != null) {
            throw new PolicyException(quote(name) + " is declared twice");
        }
    }

    private static boolean isAddress(String text) {
        return Names.isValid(text.replace(':', '.'));
    }

    private static String key(String word) {
        return word.substring(0, Math.max(0, word.indexOf(':'))).toLowerCase(Locale.ROOT);
    }

    private static String value(String word) {
        return word.substring(word.indexOf(':') + 1);
    }

    private static boolean isNumber(String text) {
        return !text.isEmpty() && text.chars().allMatch(c -> c >= '0' && c <= '9');
    }

    private static long number(String what, String text, long max) {
        if (!isNumber(text) || text.length() > 18 || Long.parseLong(text) > max) {
            throw new PolicyException(what + " is a number from 0 to " + max + ", not " + quote(text));
        }
        return Long.parseLong(text);
    }
}
