package io.jbinder.system.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** The blocks of code under a heading of the manual. */
public record Recipe(List<String> blocks) {
    public static Recipe of(String page, String heading) throws IOException {
        String text = Files.readString(Path.of(System.getProperty("jbinder.root", ""), "docs", page));
        assertThat(text).contains("# " + heading + "\n");
        String section = text.substring(text.indexOf("# " + heading + "\n")).split("\n##+ ", -1)[0];
        return new Recipe(Pattern.compile("(?s)```\\w*\n(.*?)```")
                .matcher(section)
                .results()
                .map(block -> block.group(1))
                .toList());
    }

    /** The words after "jbinder" of each command in a block, up to a pipe. */
    public List<List<String>> commands(int block) {
        return blocks.get(block)
                .replace("\\\n", " ")
                .lines()
                .filter(line -> line.startsWith("jbinder "))
                .map(Recipe::words)
                .toList();
    }

    private static List<String> words(String line) {
        return new ArrayList<>(Pattern.compile("'([^']*)'|\\S+")
                .matcher(line)
                .results()
                .skip(1)
                .takeWhile(word -> !word.group().equals("|"))
                .map(word -> word.group(word.group(1) == null ? 0 : 1))
                .toList());
    }
}
