package io.jbinder.system.setup;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** A page of the manual. */
record Page(Path file, String text) {
    static Page read(Path file) throws IOException {
        return new Page(file, Files.readString(file));
    }

    /** The code blocks whose language matches. */
    List<String> blocks(String language) {
        return find("(?s)```(?:" + language + ")\n(.*?)```", text);
    }

    /** The targets of the links that do not lead to the web. */
    List<String> links() {
        return find("]\\(([^):\\s]+)\\)", prose().replaceAll("`[^`\n]*`", ""));
    }

    List<String> anchors() {
        return find("(?m)^#+ (.*)", prose()).stream()
                .map(heading -> heading.toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\w -]", "")
                        .replace(' ', '-'))
                .toList();
    }

    private String prose() {
        return text.replaceAll("(?s)```.*?```", "");
    }

    private static List<String> find(String pattern, String text) {
        return Pattern.compile(pattern)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .toList();
    }
}
