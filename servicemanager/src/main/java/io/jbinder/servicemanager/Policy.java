package io.jbinder.servicemanager;

import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Who may do what with which name, and which names are declared. Not thread-safe: it caches group memberships. */
final class Policy {
    private static final int MAX_CACHED_USERS = 4096;

    /** The uids from {@code first} to {@code last}, read as unsigned. */
    record Users(long first, long last) {
        static final Users ALL = new Users(0, 0xffff_ffffL);
    }

    /** One line that allows or denies. */
    record Rule(
            int line,
            boolean allows,
            Set<Action> actions,
            List<Users> users,
            Set<Integer> groups,
            List<String> names) {}

    /** What Android's VINTF manifest would say of a name. */
    record Declaration(
            String name, @Nullable String apex, @Nullable String address, int port) {}

    private record Wildcard(NamePattern pattern, Rule rule) {}

    /** The file; null for the rules that hold without one. */
    private final @Nullable String source;

    private final Accounts accounts;
    private final List<Rule> rules;
    // Exact names are indexed, so that a long table of uids and names does not slow a lookup down.
    private final Map<String, List<Rule>> byName = new HashMap<>();
    private final List<Wildcard> wildcards = new ArrayList<>();
    private final Map<String, Declaration> declarations = new TreeMap<>();
    private final Map<Integer, Set<Integer>> memberships = new HashMap<>();

    Policy(@Nullable String source, List<Rule> rules, Collection<Declaration> declared, Accounts accounts) {
        this.source = source;
        this.accounts = accounts;
        this.rules = rules;
        for (Rule rule : rules) {
            for (String name : rule.names()) {
                if (name.indexOf('*') >= 0) {
                    wildcards.add(new Wildcard(new NamePattern(name), rule));
                } else {
                    List<Rule> named = byName.get(name);
                    if (named == null) {
                        named = new ArrayList<>(1);
                        byName.put(name, named);
                    }
                    named.add(rule);
                }
            }
        }
        for (Declaration declaration : declared) {
            declarations.put(declaration.name(), declaration);
        }
    }

    /** The rules without a file: root and the manager's own user may add, and everyone may find and list. */
    static Policy byDefault(int managerUid) {
        long own = Integer.toUnsignedLong(managerUid);
        List<Users> trusted = List.of(new Users(0, 0), new Users(own, own));
        List<Rule> rules = List.of(
                new Rule(1, true, EnumSet.of(Action.ADD), trusted, Set.of(), List.of("*")),
                new Rule(2, true, EnumSet.of(Action.FIND, Action.LIST), List.of(Users.ALL), Set.of(), List.of("*")));
        return new Policy(null, rules, List.of(), new SystemAccounts());
    }

    /** Null if the uid may do this; otherwise the rule that says no. The first line that matches decides. */
    @Nullable
    String refusal(Action action, int uid, String name) {
        Rule first;
        try {
            first = firstMatch(action, uid, name);
        } catch (IllegalStateException e) {
            // The groups that we could not read may be those of a deny line.
            return "its groups are unknown: " + e.getMessage();
        }
        if (first == null) {
            return source == null ? needsAFile(action, uid, name) : "no rule in " + source + " allows it";
        }
        return first.allows() ? null : "denied by " + source + ":" + first.line();
    }

    private static String needsAFile(Action action, int uid, String name) {
        String rule = "without a policy file, only root and the manager's own user may add names";
        // Any other text from a peer could make the line say more than it seems to.
        if (!Names.isValid(name) && !(name.contains("::") && HwName.parse(name).isValid())) return rule;
        return rule + ". Give the manager a --policy file with the line: allow " + action + " user:"
                + Integer.toUnsignedString(uid) + " " + name;
    }

    /** Null if some name could be listed for the uid; otherwise the rule that says no. */
    @Nullable
    String listingRefusal(int uid) {
        try {
            for (Rule rule : rules) {
                if (applies(rule, Action.LIST, uid)) {
                    if (rule.allows()) {
                        return null;
                    }
                    if (rule.names().contains("*")) {
                        break;
                    }
                }
            }
        } catch (IllegalStateException e) {
            return "its groups are unknown: " + e.getMessage();
        }
        // No exact name is empty, so this reaches the same deny line, or none.
        return refusal(Action.LIST, uid, "");
    }

    @Nullable
    Declaration declaration(String name) {
        return declarations.get(name);
    }

    /** Sorted by name. */
    Collection<Declaration> declarations() {
        return declarations.values();
    }

    private @Nullable Rule firstMatch(Action action, int uid, String name) {
        Rule exact = null;
        List<Rule> named = byName.get(name);
        for (int i = 0; named != null && exact == null && i < named.size(); i++) {
            if (applies(named.get(i), action, uid)) {
                exact = named.get(i);
            }
        }
        for (int i = 0; i < wildcards.size(); i++) {
            Wildcard wildcard = wildcards.get(i);
            if (exact != null && wildcard.rule().line() >= exact.line()) {
                break;
            }
            if (wildcard.pattern().matches(name) && applies(wildcard.rule(), action, uid)) {
                return wildcard.rule();
            }
        }
        return exact;
    }

    private boolean applies(Rule rule, Action action, int uid) {
        if (!rule.actions().contains(action)) {
            return false;
        }
        long unsigned = Integer.toUnsignedLong(uid);
        for (int i = 0; i < rule.users().size(); i++) {
            Users users = rule.users().get(i);
            if (unsigned >= users.first() && unsigned <= users.last()) {
                return true;
            }
        }
        for (Integer gid : rule.groups()) {
            if (groupsOf(uid).contains(gid)) {
                return true;
            }
        }
        return false;
    }

    private Set<Integer> groupsOf(int uid) {
        Set<Integer> groups = memberships.get(uid);
        if (groups == null) {
            if (memberships.size() >= MAX_CACHED_USERS) {
                memberships.clear();
            }
            groups = accounts.groupsOf(uid);
            memberships.put(uid, groups);
        }
        return groups;
    }
}
