package io.jbinder.system.setup;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** The Gradle that scripts/test has found, with a daemon that lasts for one test class. */
final class Gradle implements AfterAllCallback {
    static final Path DISTRIBUTION = Path.of(System.getProperty("jbinder.dist", ""));

    /** Of its own, so that stopping the daemons stops nobody else's. */
    private static final Path REGISTRY = Outcome.CHECKOUT.resolve("target/gradle-daemons");

    Outcome run(Path project, String... arguments) throws IOException, InterruptedException {
        List<Object> command = new ArrayList<>(List.of(
                Objects.requireNonNull(System.getenv("JBINDER_GRADLE"), "scripts/test sets JBINDER_GRADLE"),
                "--console=plain",
                "--warning-mode=fail",
                "--configuration-cache",
                "-Dorg.gradle.daemon.registry.base=" + REGISTRY,
                "-Dorg.gradle.daemon.idletimeout=300000",
                "-Dorg.gradle.jvmargs=-Xmx1500m -XX:+UseSerialGC -XX:TieredStopAtLevel=1",
                "-Pkotlin.compiler.execution.strategy=in-process",
                // mavenLocal() is then this build, and not an installed one.
                "-Dmaven.repo.local=" + DISTRIBUTION.resolve("share/maven")));
        command.addAll(List.of(arguments));
        return Outcome.runIn(project, command.toArray());
    }

    static void write(Path file, String text) throws IOException {
        Files.createDirectories(file.getParent());
        Files.writeString(file, text);
    }

    @Override
    public void afterAll(ExtensionContext context) throws Exception {
        run(Outcome.CHECKOUT, "--stop").expect(0);
    }
}
