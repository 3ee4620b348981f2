package io.jbinder.cli.call;

import io.jbinder.IBinder;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Text;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** The arguments of a call: words on the command line, and files that each stand for a word. */
final class CallArguments {
    static final String FROM_FILE = "--arg-file";
    static final String LABEL = "ARG";
    static final String THEN = "--then";

    /** One call: a method's name or code, and its arguments. */
    record Step(String method, List<String> words) {
        boolean isByCode() {
            return method.matches("[-+\\d].*");
        }

        /** The binder that the next step calls, from those in this one's reply. */
        IBinder onlyOf(List<IBinder> binders) {
            if (binders.size() == 1) return binders.getFirst();
            throw new Failure(
                    Exit.SERVICE,
                    Text.line("The call " + method + " was made, but --then needs one binder in its reply, which has "
                            + (binders.isEmpty() ? "none" : binders.size()) + "."));
        }
    }

    private CallArguments() {}

    /** The first call and each after {@code --then}, with its arguments in the order of the command line. */
    static List<Step> of(ParseResult line, InputStream standardInput) throws IOException {
        List<String> files = line.matchedOptionValue(FROM_FILE, List.of());
        List<String> words = line.matchedPositionalValue(2, List.of());
        if (Collections.frequency(files, "-") > 1) {
            throw new Failure(Exit.USAGE, "Only one argument can come from standard input.");
        }
        var nextWord = words.iterator();
        var nextFile = files.iterator();
        var nextMethod = line.<List<String>>matchedOptionValue(THEN, List.of()).iterator();
        List<Step> steps = new ArrayList<>(List.of(new Step(line.matchedPositionalValue(1, ""), new ArrayList<>())));
        for (ArgSpec matched : line.matchedArgs()) {
            String name = matched instanceof OptionSpec option ? option.longestName() : matched.paramLabel();
            if (name.equals(THEN)) steps.add(new Step(nextMethod.next(), new ArrayList<>()));
            if (name.equals(FROM_FILE)) steps.getLast().words.add(TextFile.read(nextFile.next(), standardInput));
            if (name.equals(LABEL)) steps.getLast().words.add(nextWord.next());
        }
        return steps;
    }
}
