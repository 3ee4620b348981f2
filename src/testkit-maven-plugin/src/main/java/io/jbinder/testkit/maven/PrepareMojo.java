package io.jbinder.testkit.maven;

import io.jbinder.build.TestJvm;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import javax.inject.Inject;
import org.apache.maven.artifact.versioning.ComparableVersion;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Plugin;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.MavenProject;
import org.apache.maven.toolchain.Toolchain;
import org.apache.maven.toolchain.ToolchainManager;

/**
 * Has Surefire and Failsafe start their test JVM with a private binder driver: in a namespace, a container or a QEMU
 * guest, whichever works first. Maven itself stays on the host.
 */
@Mojo(name = "prepare", defaultPhase = LifecyclePhase.PROCESS_TEST_CLASSES, threadSafe = true)
@SuppressWarnings("NullAway.Init") // Maven sets the fields.
public final class PrepareMojo extends AbstractMojo {
    private static final ComparableVersion FIRST_SUREFIRE_WITH_JUNIT_5 = new ComparableVersion("2.22.0");

    /** Runs the tests directly on this host, which must then have a binderfs to which they may add devices. */
    @Parameter(property = TestJvm.SKIP)
    boolean skip;

    /** Where the scripts that start the JVM go. */
    @Parameter(defaultValue = "${project.build.directory}/jbinder-testkit", readonly = true)
    File folder;

    /** The project. */
    @Parameter(defaultValue = "${project}", readonly = true)
    MavenProject project;

    /** The build. */
    @Parameter(defaultValue = "${session}", readonly = true)
    MavenSession session;

    private final ToolchainManager toolchains;

    /** For Maven. */
    @Inject
    public PrepareMojo(ToolchainManager toolchains) {
        this.toolchains = toolchains;
    }

    @Override
    public void execute() throws MojoExecutionException, MojoFailureException {
        refuseOldSurefire();
        // Surefire passes the command line's properties on to the test kit.
        if (skip || !TestJvm.needsDriver(session.getUserProperties().get(TestJvm.TRANSPORT))) return;
        if (session.getUserProperties().containsKey("jvm")) {
            throw new MojoFailureException("-Djvm would start the tests without a binder driver. Choose their Java"
                    + " with JAVA_HOME or a toolchain, or add -Djbinder.testkit.skip.");
        }
        try {
            Path launcher = TestJvm.write("test-jvm", java(), folder.toPath());
            project.getProperties().setProperty("jvm", launcher.toString());
        } catch (IOException failure) {
            throw new MojoExecutionException("Cannot write the test JVM's scripts to " + folder, failure);
        }
    }

    private void refuseOldSurefire() throws MojoFailureException {
        Plugin surefire = project.getPlugin("org.apache.maven.plugins:maven-surefire-plugin");
        if (surefire == null || surefire.getVersion() == null) return;
        if (new ComparableVersion(surefire.getVersion()).compareTo(FIRST_SUREFIRE_WITH_JUNIT_5) < 0) {
            throw new MojoFailureException("maven-surefire-plugin " + surefire.getVersion() + " does not know JUnit 5,"
                    + " so it would run no test and report success. Name version 3.6.1 or later in the pom.");
        }
    }

    /** The Java that Surefire would have chosen. */
    private Path java() {
        String named = project.getProperties().getProperty("jvm");
        // In "mvn test verify" this goal runs twice, and then finds its own script here.
        if (named != null && !Path.of(named).startsWith(folder.toPath())) return Path.of(named);
        Toolchain toolchain = toolchains.getToolchainFromBuildContext("jdk", session);
        String tool = toolchain == null ? null : toolchain.findTool("java");
        return tool != null ? Path.of(tool) : Path.of(System.getProperty("java.home"), "bin", "java");
    }
}
