package io.jbinder.gradle;

import io.jbinder.build.TestJvm;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import javax.inject.Inject;
import org.gradle.api.GradleException;
import org.gradle.api.Project;
import org.gradle.api.file.Directory;
import org.gradle.api.file.RegularFile;
import org.gradle.api.plugins.JavaPluginExtension;
import org.gradle.api.provider.Provider;
import org.gradle.api.tasks.testing.Test;
import org.gradle.jvm.toolchain.JavaInstallationMetadata;
import org.gradle.jvm.toolchain.JavaLauncher;
import org.gradle.jvm.toolchain.JavaToolchainService;
import org.gradle.process.ExecOperations;

/** A test task's Java, started through with-binder. */
final class DriverLauncher implements JavaLauncher {
    private final JavaLauncher java;
    private final Directory home;

    /** Gradle implements it. */
    public interface Services {
        @SuppressWarnings("JavaxInjectOnAbstractMethod") // That is how Gradle hands out its services.
        @Inject
        ExecOperations getExec();
    }

    private DriverLauncher(JavaLauncher java, Directory folder) {
        this.java = java;
        // A daemon remembers which version of Java a folder has.
        home = folder.dir("java" + java.getMetadata().getLanguageVersion());
    }

    static void install(Project project, Test test) {
        Provider<JavaLauncher> java = project.getExtensions()
                .getByType(JavaToolchainService.class)
                .launcherFor(project.getExtensions()
                        .getByType(JavaPluginExtension.class)
                        .getToolchain());
        Provider<Directory> folder = project.getLayout().getBuildDirectory().dir("jbinder-testkit/" + test.getName());
        test.getJavaLauncher().convention(java.zip(folder, DriverLauncher::new));

        ExecOperations exec = project.getObjects().newInstance(Services.class).getExec();
        test.doFirst(task -> {
            // Gradle lets no plugin both read a task's launcher and replace it.
            if (!(((Test) task).getJavaLauncher().get() instanceof DriverLauncher launcher)) {
                throw new GradleException("Its own javaLauncher would start " + task.getPath() + " without a binder"
                        + " driver. Choose the tests' Java with the module's toolchain, or add -P" + TestJvm.SKIP
                        + ".");
            }
            launcher.prepare(exec);
        });
    }

    private void prepare(ExecOperations exec) {
        Path script;
        try {
            script = TestJvm.write(
                    "gradle-jvm",
                    java.getExecutablePath().getAsFile().toPath(),
                    home.getAsFile().toPath());
        } catch (IOException failure) {
            throw new UncheckedIOException("Cannot write the test JVM's scripts to " + home, failure);
        }
        // Gradle gives a worker two minutes to start, which a first download could use up.
        exec.exec(command -> command.commandLine(script.toString(), "--fetch-guest"));
    }

    @Override
    public JavaInstallationMetadata getMetadata() {
        return java.getMetadata();
    }

    @Override
    public RegularFile getExecutablePath() {
        return home.file("bin/java");
    }
}
