package io.jbinder.system.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.jbinder.system.release.Version.Result;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** One command line, run by the release and by today's command. Fields may be added to JSON, and wording may change. */
record Comparison(List<String> words, Result released, Result current) {
    private static final ObjectMapper MAPPER = new ObjectMapper();

    /** The expected code shows that the line reaches the case that it was written for. */
    static Comparison exiting(int code, List<String> words) {
        return new Comparison(words, Version.RELEASED.run(words), Version.CURRENT.run(words)).exits(code);
    }

    Comparison exits(int code) {
        assertThat(released.exit()).as("the release's %s: %s", words, released).isEqualTo(code);
        assertThat(current.exit()).as("%s: %s", words, current).isEqualTo(code);
        return this;
    }

    /** Each released field is there, with the same type. */
    void keepsFields() throws IOException {
        keeps(false);
    }

    /** Each released field is there, with the same value. */
    void keepsValues() throws IOException {
        keeps(true);
    }

    private void keeps(boolean values) throws IOException {
        Set<String> before = leaves(released.out(), values);
        assertThat(before).as("the release's %s: %s", words, released).isNotEmpty();
        assertThat(leaves(current.out(), values)).as("the JSON of %s", words).containsAll(before);
    }

    private static Set<String> leaves(String lines, boolean values) throws IOException {
        Set<String> found = new TreeSet<>();
        for (String line : lines.lines().toList()) collect("", MAPPER.readTree(line), values, found);
        return found;
    }

    private static void collect(String path, JsonNode node, boolean values, Set<String> found) {
        if (node.isObject()) {
            for (var field : node.properties()) {
                // Counts that are named after the driver's commands come and go with the traffic.
                String name = field.getKey().replaceFirst("^B[CR]_.*", "COMMAND");
                found.add(path + "/" + name);
                collect(path + "/" + name, field.getValue(), values, found);
            }
        } else if (node.isArray()) {
            found.add(path + (values ? " has " + node.size() : " is an array"));
            for (int i = 0; i < node.size(); i++) collect(path + "/" + (values ? i : "*"), node.get(i), values, found);
        } else if (values) {
            found.add(path + " = " + node);
        } else if (!node.isNull()) {
            found.add(path + " is a " + node.getNodeType());
        }
    }
}
