package io.jbinder.cli.socket;

import java.util.List;
import java.util.Map;
import java.util.Stack;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * A root object has no name, so the address is put in as the command's NAME before the words are parsed. The other
 * arguments then keep their places, and messages have something to call the object by.
 */
final class AddressAsName implements IParameterPreprocessor {
    @Override
    public boolean preprocess(Stack<String> stack, CommandSpec command, ArgSpec none, Map<String, Object> info) {
        List<String> words = stack.reversed();
        @Nullable String address = null;
        int firstArgument = words.size();
        for (int i = 0; i < words.size(); i++) {
            String word = words.get(i);
            OptionSpec option = command.optionsMap().get(word);
            if (word.equals("--")) {
                firstArgument = Math.min(firstArgument, i + 1);
                break;
            } else if (word.startsWith(SocketOptions.NAME + "=")) {
                address = word.substring(SocketOptions.NAME.length() + 1);
            } else if (option != null && option.arity().min() > 0) {
                if (++i < words.size() && word.equals(SocketOptions.NAME)) address = words.get(i);
            } else if (!word.matches("-\\D.*")) {
                firstArgument = Math.min(firstArgument, i);
                if (command.parser().stopAtPositional()) break;
            }
        }
        if (address != null) words.add(firstArgument, address);
        return false;
    }
}
