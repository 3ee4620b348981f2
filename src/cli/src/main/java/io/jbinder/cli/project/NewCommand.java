package io.jbinder.cli.project;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE_NEW;

import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.command.Subcommand;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Writes the project in {@code template/}, with this distribution's version and place filled in. */
@Command(
        name = "new",
        header = "Write a small Maven or Gradle project: an interface, a service, a client and a test.",
        description = "It overwrites nothing, and needs no driver.",
        footer = {
            "  jbinder new greeter && cd greeter && mvn test",
            "  jbinder new --gradle greeter && cd greeter && gradle test"
        })
public final class NewCommand extends Subcommand {
    private static final List<String> FILES = List.of(
            ".gitignore",
            "run",
            "src/main/aidl/example/IGreeter.aidl",
            "src/main/java/example/Greeter.java",
            "src/main/java/example/GreeterClient.java",
            "src/main/java/example/GreeterService.java",
            "src/test/java/example/GreeterTest.java");

    private static final List<String> MAVEN_FILES = List.of("pom.xml");
    private static final List<String> GRADLE_FILES =
            List.of("build.gradle.kts", "gradle.properties", "settings.gradle.kts");

    @Option(names = "--gradle", description = "Build with Gradle, not with Maven.")
    boolean gradle;

    @Parameters(paramLabel = "DIR", description = "The project's folder, which is made if it is missing.")
    Path folder = Path.of("");

    @Override
    public int run(Terminal terminal) throws IOException {
        Map<String, String> values = values(Distribution.find());
        List<String> files = Stream.concat(FILES.stream(), (gradle ? GRADLE_FILES : MAVEN_FILES).stream())
                .toList();
        for (String file : files) {
            if (Files.exists(folder.resolve(file), LinkOption.NOFOLLOW_LINKS)) {
                throw new Failure(
                        Exit.INPUT,
                        Text.line(folder.resolve(file) + " exists, so nothing was written. Name a new folder."));
            }
        }
        for (String file : files) {
            Path target = folder.resolve(file).toAbsolutePath();
            Files.createDirectories(Objects.requireNonNull(target.getParent()));
            Files.writeString(target, fill(template(file), values), CREATE_NEW);
        }
        folder.resolve("run").toFile().setExecutable(true, false);
        terminal.println(
                Text.line("Wrote the project to " + folder + ". Run '" + values.get("@TOOL@") + " test' there."));
        return Exit.OK.code;
    }

    private Map<String, String> values(Distribution distribution) {
        Path last = folder.toAbsolutePath().normalize().getFileName();
        // Maven allows no other characters in an artifact's name.
        String name = String.valueOf(last).replaceAll("[^\\w.]+", "-").replaceAll("^[-.]+|-$", "");
        return Map.of(
                "@NAME@",
                name.isEmpty() ? "greeter" : name,
                "@VERSION@",
                distribution.version(),
                "@REPOSITORY@",
                distribution
                        .home()
                        .resolve("share/maven")
                        .toUri()
                        .toString()
                        .replace("&", "%26")
                        .replace("$", "%24"),
                "@TOOL@",
                gradle ? "gradle" : "mvn",
                "@IGNORED@",
                gradle ? "build/\n.gradle/" : "target/",
                "@CLASSES@",
                gradle ? "build/classes/java/main" : "target/classes",
                "@JAVA@",
                String.valueOf(Runtime.version().feature()),
                "@HOME@",
                "'" + distribution.home().toString().replace("'", "'\\''") + "'");
    }

    private static String fill(String text, Map<String, String> values) {
        return Pattern.compile("@[A-Z]+@")
                .matcher(text)
                .replaceAll(blank -> Matcher.quoteReplacement(Objects.requireNonNull(values.get(blank.group()))));
    }

    private static String template(String file) throws IOException {
        // Maven leaves a .gitignore out of a jar, so the template's has no dot.
        try (InputStream in = NewCommand.class.getResourceAsStream("template/" + file.replaceFirst("^\\.", ""))) {
            return new String(Objects.requireNonNull(in, file).readAllBytes(), UTF_8);
        }
    }
}
