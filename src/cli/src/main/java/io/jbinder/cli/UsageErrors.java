package io.jbinder.cli;

import static java.util.Map.entry;

import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Text;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Explains a wrong command line. It guesses what was meant only where the guess is close: none beats a wrong one. */
final class UsageErrors {
    private static final int LONGEST_GUESSED = 40;

    /** What other tools call the same thing. */
    private static final Map<String, String> SYNONYMS = Map.ofEntries(
            entry("ls", "list"),
            entry("services", "list"),
            entry("service", "list"),
            entry("dumpsys", "dump"),
            entry("shell", "cmd"),
            entry("strace", "trace"),
            entry("monitor", "watch"),
            entry("manager", "servicemanager"),
            entry("status", "doctor"),
            entry("compile", "aidl"),
            entry("init", "new"),
            entry("create", "add"),
            entry("rm", "remove"),
            entry("delete", "remove"));

    private UsageErrors() {}

    static Failure explain(ParameterException mistake) {
        CommandLine command = mistake.getCommandLine();
        String message = Failure.messageOf(mistake);
        if (!(mistake instanceof UnmatchedArgumentException unmatched)
                || unmatched.getUnmatched().isEmpty()) {
            return usage(command, message, "");
        }
        String word = unmatched.getUnmatched().getFirst();
        boolean wantsCommand = !command.getSubcommands().isEmpty();
        if (!word.startsWith("-")) return wantsCommand ? unknownCommand(command, word) : usage(command, message, "");
        String option = word.replaceFirst("(?s)=.*", "");
        Map<String, String> options = new LinkedHashMap<>();
        for (OptionSpec known : command.getCommandSpec().options()) {
            options.put(withoutDashes(known.longestName()), known.longestName());
        }
        String hint = guess(withoutDashes(option), options);
        if (hint.isEmpty() && wantsCommand) hint = "Options follow the command's name.\n";
        return usage(command, "Unknown option: '" + option + "'", hint);
    }

    static Failure unknownCommand(CommandLine parent, String word) {
        Map<String, String> commands = new LinkedHashMap<>();
        parent.getSubcommands()
                .forEach((name, command) ->
                        commands.put(name, command.getCommandSpec().qualifiedName()));
        if (parent.getParent() == null) commands.put("version", "jbinder --version");
        String synonym = commands.get(SYNONYMS.get(word));
        String hint = synonym != null ? question(List.of(synonym)) : guess(word, commands);
        return usage(parent, "Unknown command: '" + word + "'", hint);
    }

    private static Failure usage(CommandLine command, String message, String hint) {
        String help = "See '" + command.getCommandSpec().qualifiedName() + " --help'.";
        return new Failure(Exit.USAGE, Text.line(message) + "\n" + hint + help);
    }

    private static String withoutDashes(String option) {
        return option.replaceFirst("^-+", "");
    }

    /** {@code known} maps each right word to what is offered for it. */
    private static String guess(String typed, Map<String, String> known) {
        String word = typed.toLowerCase(Locale.ROOT);
        if (word.length() > LONGEST_GUESSED) return "";
        int allowed = word.length() < 3 ? 0 : word.length() < 6 ? 1 : 2;
        for (int edits = 0; edits <= allowed + 1; edits++) {
            int most = edits;
            // The start of a word comes last, after every typo.
            List<String> close = known.keySet().stream()
                    .filter(name ->
                            most <= allowed ? isWithin(word, name, most) : word.length() > 1 && name.startsWith(word))
                    .map(known::get)
                    .toList();
            if (!close.isEmpty()) return question(close);
        }
        return "";
    }

    private static String question(Collection<String> offers) {
        return offers.stream().collect(Collectors.joining(" or ", "Did you mean: ", "?\n"));
    }

    /** An edit adds, drops or changes a letter, or swaps two. */
    private static boolean isWithin(String a, String b, int edits) {
        if (a.isEmpty() || b.isEmpty()) return a.length() + b.length() <= edits;
        if (a.charAt(0) == b.charAt(0)) return isWithin(a.substring(1), b.substring(1), edits);
        if (edits == 0) return false;
        boolean swapped = a.length() > 1 && b.length() > 1 && a.charAt(0) == b.charAt(1) && a.charAt(1) == b.charAt(0);
        return isWithin(a.substring(1), b, edits - 1)
                || isWithin(a, b.substring(1), edits - 1)
                || isWithin(a.substring(1), b.substring(1), edits - 1)
                || (swapped && isWithin(a.substring(2), b.substring(2), edits - 1));
    }
}
