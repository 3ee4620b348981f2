package io.jbinder.aidl.maven;

import io.jbinder.aidl.AidlException;
import io.jbinder.build.AidlOptions;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import javax.inject.Inject;
import org.apache.maven.RepositoryUtils;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.MavenProject;
import org.eclipse.aether.RepositorySystem;
import org.eclipse.aether.resolution.ArtifactRequest;
import org.eclipse.aether.resolution.ArtifactResolutionException;
import org.jspecify.annotations.Nullable;

/** What the goals for main and test sources share. */
@SuppressWarnings("NullAway.Init") // Maven sets the fields.
abstract class AidlMojo extends AbstractMojo {
    /**
     * Folders, archives, or files such as framework.aidl, with types that the sources use. No Java is written for them.
     * The project's dependencies are searched too.
     */
    @Parameter
    List<File> includeDirectories = List.of();

    /** The classes that the Java is written against: jbinder for io.jbinder.*, or android for android.os.*. */
    @Parameter(defaultValue = "jbinder")
    String api = "jbinder";

    /** For the api android, the jar with Android's classes. By default, the dependency that has them. */
    @Parameter
    @Nullable
    File framework;

    /** Gives every interface VERSION and getInterfaceVersion(). */
    @Parameter
    @Nullable
    Integer interfaceVersion;

    /** Gives every interface HASH and getInterfaceHash(). */
    @Parameter
    @Nullable
    String interfaceHash;

    /** Whether to write JSpecify's annotations. By default, if JSpecify is on the class path. */
    @Parameter
    @Nullable
    Boolean jspecify;

    /** Whether stubs refuse a null argument that is not marked nullable. By default, unless the api is android. */
    @Parameter
    @Nullable
    Boolean nullChecks;

    /** Whether each "in byte[]" argument is a ByteView, which is not copied. */
    @Parameter
    boolean views;

    @Parameter(defaultValue = "${project}", readonly = true, required = true)
    MavenProject project;

    @Parameter(defaultValue = "${mojoExecution}", readonly = true, required = true)
    MojoExecution execution;

    @Parameter(defaultValue = "${session}", readonly = true, required = true)
    MavenSession session;

    @Inject
    RepositorySystem repositories;

    /** Brings the output up to date, and returns whether there is any. */
    final boolean generate(File sources, File output, List<File> moreIncludes, Set<String> scopes)
            throws MojoExecutionException, MojoFailureException {
        List<Path> includes = new ArrayList<>();
        moreIncludes.forEach(folder -> includes.add(folder.toPath()));
        includeDirectories.forEach(folder -> includes.add(folder.toPath()));
        AidlOptions options = new AidlOptions(
                includes,
                api,
                framework == null ? null : framework.toPath(),
                interfaceVersion,
                interfaceHash,
                jspecify == null ? hasJspecify(scopes) : jspecify,
                nullChecks,
                views);
        Path record = Path.of(
                project.getBuild().getDirectory(),
                "maven-status",
                "jbinder-aidl",
                execution.getGoal() + "-" + execution.getExecutionId().replaceAll("[^\\w.-]", "_"));
        try {
            AidlOptions.Setup setup = options.setUp(sources.exists() ? dependencies(scopes) : List.of());
            Build build = new Build(sources.toPath(), setup.reads(), output.toPath(), options + " " + tool(), record);
            if (build.isUpToDate()) {
                getLog().info("The Java for " + sources + " is up to date");
            } else {
                getLog().info("Compiled " + sources + " to " + build.run(setup.compiler()) + " Java files");
            }
            return sources.exists();
        } catch (AidlException e) {
            String.valueOf(e.getMessage()).lines().forEach(getLog()::error);
            throw new MojoFailureException(
                    "The AIDL files in " + sources + " have " + e.problems().size() + " errors, listed above", e);
        } catch (IllegalArgumentException e) {
            throw new MojoFailureException(String.valueOf(e.getMessage()), e);
        } catch (IOException | UncheckedIOException e) {
            throw new MojoExecutionException("Cannot compile " + sources + " to " + output + ": " + e, e);
        }
    }

    /** Fetched here and not by Maven, which would fail a plain generate-sources for a module that is not built yet. */
    private List<Path> dependencies(Set<String> scopes) {
        List<Path> found = new ArrayList<>();
        for (Artifact artifact : project.getArtifacts()) {
            ArtifactRequest request = new ArtifactRequest(
                    RepositoryUtils.toArtifact(artifact), project.getRemoteProjectRepositories(), null);
            if (!scopes.contains(artifact.getScope())
                    || !Set.of("jar", "aar").contains(request.getArtifact().getExtension())) {
                continue;
            }
            try {
                File file = artifact.getFile() != null
                        ? artifact.getFile()
                        : repositories
                                .resolveArtifact(session.getRepositorySession(), request)
                                .getArtifact()
                                .getFile();
                found.add(file.toPath());
            } catch (ArtifactResolutionException e) {
                getLog().warn("Not looking for AIDL files in " + artifact.getId() + ": " + e.getMessage());
            }
        }
        return found;
    }

    private boolean hasJspecify(Set<String> scopes) {
        return project.getArtifacts().stream()
                .anyMatch(artifact -> artifact.getGroupId().equals("org.jspecify")
                        && artifact.getArtifactId().equals("jspecify")
                        && scopes.contains(artifact.getScope()));
    }

    /** Tells one build of the compiler from another, snapshots too. */
    private List<String> tool() throws MojoExecutionException {
        List<String> parts = new ArrayList<>();
        for (Artifact artifact :
                execution.getMojoDescriptor().getPluginDescriptor().getArtifacts()) {
            if (artifact.getGroupId().equals("io.jbinder")) {
                try {
                    parts.add(Build.digest(List.of(artifact.getFile().toPath()), ""));
                } catch (IOException e) {
                    throw new MojoExecutionException("Cannot read " + artifact.getFile(), e);
                }
            }
        }
        return parts;
    }
}
