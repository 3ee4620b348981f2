package io.jbinder.cli.records;

import io.jbinder.cli.output.Text;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** A {@link ReferenceGraph} in Graphviz's language: a box for each process, with the objects that it serves inside. */
final class Dot {
    /** Graphviz refuses quoted strings of more than 16 kB. */
    private static final int LONGEST_LINE = 160;

    private static final int MOST_LINES = 8;

    private Dot() {}

    static String of(ReferenceGraph graph, ProcessNames names) {
        StringBuilder dot = new StringBuilder("""
                digraph binder {
                  rankdir=LR; compound=true; fontname="sans-serif";
                  node [fontname="sans-serif", fontsize=11, style=filled];
                  edge [fontname="sans-serif", fontsize=10, color="#555555"];
                """);
        Map<Integer, String> targets = new HashMap<>();
        for (ReferenceGraph.Vertex process : graph.processes()) {
            String id = "p" + process.id();
            String title = process.process() == null ? "process" : process.process();
            dot.append("  subgraph cluster_" + id
                    + " {\n    style=\"rounded,filled\"; color=\"#bbbbbb\"; fillcolor=\"#f6f6f6\";\n");
            dot.append(vertex(
                    id,
                    "box",
                    "#d6e4f5",
                    List.of(title, "pid " + names.number(Objects.requireNonNullElse(process.pid(), 0)))));
            int unnamed = 0;
            for (ReferenceGraph.Served object : process.nodes()) {
                // A real Android has thousands of callbacks and tokens, so those without a name share one oval.
                boolean named = !object.services().isEmpty();
                targets.put(object.node(), named ? "n" + object.node() : id + "_unnamed");
                if (named) dot.append(vertex("n" + object.node(), "ellipse", "#d9efd3", object.services()));
                else unnamed++;
            }
            if (unnamed > 0) {
                String label = unnamed + (unnamed == 1 ? " unnamed object" : " unnamed objects");
                dot.append(vertex(id + "_unnamed", "ellipse", "white", List.of(label)));
            }
            dot.append("  }\n");
        }
        Map<String, Integer> edges = new LinkedHashMap<>();
        boolean anyDead = false;
        for (ReferenceGraph.Edge edge : graph.references()) {
            String target = edge.dead() ? "dead" : targets.get(edge.node());
            if (target == null) continue;
            anyDead |= edge.dead();
            String style = edge.strong() ? "solid" : "dashed";
            edges.merge("  p" + edge.from() + " -> " + target + " [style=" + style, 1, Integer::sum);
        }
        if (anyDead) dot.append(vertex("dead", "ellipse", "#f5d6d6", List.of("dead objects")));
        edges.forEach((edge, count) ->
                dot.append(edge).append(count > 1 ? ", label=" + count : "").append("];\n"));
        return dot.append("}\n").toString();
    }

    private static String vertex(String id, String shape, String colour, List<String> lines) {
        String label = lines.stream().limit(MOST_LINES).map(Dot::escape).collect(Collectors.joining("\\n"));
        if (lines.size() > MOST_LINES) label += "\\nand " + (lines.size() - MOST_LINES) + " more";
        return "    " + id + " [shape=" + shape + ", fillcolor=\"" + colour + "\", label=\"" + label + "\"];\n";
    }

    /** In a label Graphviz expands backslash codes and HTML entities. */
    private static String escape(String text) {
        String line = Text.line(text.length() > LONGEST_LINE ? text.substring(0, LONGEST_LINE) + "..." : text);
        // XML, and so SVG, has no place for these two non-characters.
        line = line.replace("\ufffe", "\\ufffe").replace("\uffff", "\\uffff");
        return line.replace("\\", "\\\\").replace("\"", "\\\"").replace("&", "&amp;");
    }
}
