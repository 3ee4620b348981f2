package io.jbinder.cli.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.host.Host;
import io.jbinder.cli.output.Terminal;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "graph",
        header = "Draw who holds references to whom, as DOT or SVG.",
        footer = {"  jbinder graph --svg > binder.svg", "  jbinder graph | dot -Tpng > binder.png"})
public final class GraphCommand extends DriverCommand {
    @Option(names = "--svg", description = "Print SVG. Needs Graphviz's dot on the PATH.")
    boolean svg;

    @Override
    public int run(Terminal terminal) throws IOException, InterruptedException {
        if (svg && output.json) throw new Failure(Exit.USAGE, "Choose one of --svg and --json.");
        Snapshot snapshot = snapshot(DriverFiles.find(Host.THIS), terminal);
        ReferenceGraph graph = ReferenceGraph.of(snapshot);
        String dot = Dot.of(graph, snapshot.names());
        if (output.json) terminal.json(graph);
        else terminal.print(svg ? render("dot", dot) : dot);
        return Exit.OK.code;
    }

    static String render(String program, String dot) throws IOException, InterruptedException {
        Path errors = Files.createTempFile("jbinder-dot", ".log");
        try {
            Process graphviz = start(program, errors);
            // dot reads a whole graph before it writes, so neither pipe can fill while we attend to the other.
            try (OutputStream in = graphviz.getOutputStream()) {
                in.write(dot.getBytes(UTF_8));
            } catch (IOException e) {
                graphviz.destroy(); // It has stopped reading; its own words follow.
            }
            String image = new String(graphviz.getInputStream().readAllBytes(), UTF_8);
            if (graphviz.waitFor() == 0) return image;
            throw new Failure(Exit.OTHER, "Graphviz failed: " + new String(Files.readAllBytes(errors), UTF_8).strip());
        } finally {
            Files.delete(errors);
        }
    }

    private static Process start(String program, Path errors) {
        try {
            return new ProcessBuilder(program, "-Tsvg")
                    .redirectError(errors.toFile())
                    .start();
        } catch (IOException e) {
            throw new Failure(
                    Exit.OTHER,
                    "--svg needs Graphviz's '" + program
                            + "' on the PATH. Install the package graphviz, or leave out --svg to get DOT.");
        }
    }
}
