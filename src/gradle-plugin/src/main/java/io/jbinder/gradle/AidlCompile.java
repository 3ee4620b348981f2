package io.jbinder.gradle;

import io.jbinder.aidl.AidlException;
import io.jbinder.build.AidlOptions;
import io.jbinder.build.FileTrees;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.gradle.api.DefaultTask;
import org.gradle.api.GradleException;
import org.gradle.api.file.ConfigurableFileCollection;
import org.gradle.api.file.DirectoryProperty;
import org.gradle.api.file.FileCollection;
import org.gradle.api.tasks.IgnoreEmptyDirectories;
import org.gradle.api.tasks.InputFiles;
import org.gradle.api.tasks.OutputDirectory;
import org.gradle.api.tasks.PathSensitive;
import org.gradle.api.tasks.PathSensitivity;
import org.gradle.api.tasks.SkipWhenEmpty;
import org.gradle.api.tasks.TaskAction;
import org.gradle.work.DisableCachingByDefault;

/** Compiles the AIDL files of one source set. */
@DisableCachingByDefault(because = "The folders above a source can hold its interface version")
public abstract class AidlCompile extends DefaultTask implements AidlSettings {
    /** For Gradle. */
    public AidlCompile() {}

    /** Folders, files and archives. To begin with, it has {@code src/NAME/aidl}. */
    @InputFiles
    @SkipWhenEmpty
    @IgnoreEmptyDirectories
    @PathSensitive(PathSensitivity.ABSOLUTE)
    public abstract ConfigurableFileCollection getSources();

    /** The dependencies, which are searched for imported types and for Android's classes. */
    @InputFiles
    @PathSensitive(PathSensitivity.NAME_ONLY)
    public abstract ConfigurableFileCollection getClasspath();

    /** Where the Java goes. Any other Java file in it is deleted. */
    @OutputDirectory
    public abstract DirectoryProperty getOutputDirectory();

    /** Rewrites the files that differ, so that the Java compiler has only those to do. */
    @TaskAction
    public void compile() throws IOException {
        Path output = getOutputDirectory().get().getAsFile().toPath();
        List<Path> sources = paths(getSources().filter(File::exists));
        // A class path may also name files that are no archives.
        List<Path> dependencies = paths(getClasspath()
                .filter(file -> file.isDirectory() || file.getName().matches(".*\\.[ja]ar")));
        Set<Path> written;
        try {
            written = new HashSet<>(options().setUp(dependencies).compiler().compile(sources, output));
        } catch (AidlException | IllegalArgumentException wrong) {
            throw new GradleException(String.valueOf(wrong.getMessage()));
        }
        for (Path file : FileTrees.filesIn(output, ".java")) {
            if (!written.contains(file)) Files.delete(file);
        }
    }

    private AidlOptions options() {
        boolean hasJspecify = getClasspath().getFiles().stream()
                .anyMatch(file -> file.getName().matches("jspecify-\\d.*\\.jar"));
        return new AidlOptions(
                paths(getIncludeDirectories()),
                getApi().get(),
                getFramework().getAsFile().map(File::toPath).getOrNull(),
                getInterfaceVersion().getOrNull(),
                getInterfaceHash().getOrNull(),
                getJspecify().getOrElse(hasJspecify),
                getNullChecks().getOrNull(),
                getViews().getOrElse(false));
    }

    private static List<Path> paths(FileCollection files) {
        return files.getFiles().stream().map(File::toPath).toList();
    }
}
