package io.jbinder.system.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;

/** Builds a program on what the last release's AIDL compiler generates. */
final class ReleasedCompiler {
    static final Path CHECKOUT = Path.of(System.getProperty("jbinder.root", "")).toAbsolutePath();
    static final Path CORE = CHECKOUT.resolve("target/jbinder/lib/jbinder-core.jar");
    static final Path RELEASE = Path.of(System.getenv("JBINDER_RELEASE"));

    private ReleasedCompiler() {}

    /** Returns the folder of the classes. A relative source is below {@code src/system-tests/src/test}. */
    static Path build(Sockets sockets, Path aidl, List<String> sources) throws IOException {
        Path generated = sockets.file("generated");
        Path classes = sockets.file("classes");
        sockets.start(List.of(RELEASE.resolve("jbinder/bin/jbinder"), "aidl", "-o", generated, aidl))
                .succeed();
        List<String> words = new ArrayList<>(List.of("-proc:none", "-cp", CORE.toString(), "-d", classes.toString()));
        try (Stream<Path> found = Files.find(generated, Integer.MAX_VALUE, (_, file) -> file.isRegularFile())) {
            Stream.concat(found, sources.stream().map(CHECKOUT.resolve("src/system-tests/src/test")::resolve))
                    .forEach(file -> words.add(file.toString()));
        }
        StringWriter messages = new StringWriter();
        PrintWriter out = new PrintWriter(messages, true);
        int status = ToolProvider.findFirst("javac").orElseThrow().run(out, out, words.toArray(String[]::new));
        assertThat(status).as(messages.toString()).isZero();
        return classes;
    }
}
