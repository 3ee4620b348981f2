package io.jbinder.gradle;

import java.io.File;
import org.gradle.api.Plugin;
import org.gradle.api.Project;
import org.gradle.api.attributes.LibraryElements;
import org.gradle.api.file.FileCollection;
import org.gradle.api.plugins.JavaPlugin;
import org.gradle.api.tasks.SourceSet;
import org.gradle.api.tasks.SourceSetContainer;
import org.gradle.api.tasks.TaskProvider;
import org.gradle.api.tasks.testing.Test;

/** Compiles {@code src/NAME/aidl} for each source set, and gives each test task a binder driver. */
public final class JbinderPlugin implements Plugin<Project> {
    /** For Gradle. */
    public JbinderPlugin() {}

    @Override
    public void apply(Project project) {
        // The Java plugin cannot stand beside Android's, and would say only that.
        if (project.getPluginManager().hasPlugin("com.android.base")) {
            throw new IllegalStateException("The plugin io.jbinder is for a plain JVM module, and " + project.getPath()
                    + " is an Android one. Apply it to a module that shares this one's sources.");
        }
        project.getPluginManager().apply(JavaPlugin.class);
        AidlSettings settings = project.getExtensions().create("jbinder", AidlSettings.class);
        settings.getApi().convention("jbinder");
        project.getTasks().withType(AidlCompile.class).configureEach(task -> inherit(settings, task));
        project.getExtensions().getByType(SourceSetContainer.class).all(sources -> addAidl(project, sources));
        // Last, so that it sees the class path and the properties that the build has chosen.
        project.afterEvaluate(evaluated ->
                project.getTasks().withType(Test.class).configureEach(test -> BinderTests.configure(project, test)));
    }

    private static void inherit(AidlSettings settings, AidlCompile task) {
        task.getIncludeDirectories().from(settings.getIncludeDirectories());
        task.getApi().convention(settings.getApi());
        task.getFramework().convention(settings.getFramework());
        task.getInterfaceVersion().convention(settings.getInterfaceVersion());
        task.getInterfaceHash().convention(settings.getInterfaceHash());
        task.getJspecify().convention(settings.getJspecify());
        task.getNullChecks().convention(settings.getNullChecks());
        task.getViews().convention(settings.getViews());
    }

    private static void addAidl(Project project, SourceSet sources) {
        String name = sources.getName();
        TaskProvider<AidlCompile> compile = project.getTasks()
                .register(sources.getCompileTaskName("aidl"), AidlCompile.class, task -> {
                    task.setDescription("Compiles the " + name + " AIDL files.");
                    task.getSources().from("src/" + name + "/aidl");
                    task.getClasspath().from(jars(project, sources));
                    task.getOutputDirectory()
                            .convention(project.getLayout().getBuildDirectory().dir("generated/sources/aidl/" + name));
                    if (!SourceSet.isMain(sources)) {
                        AidlCompile main = project.getTasks()
                                .named("compileAidl", AidlCompile.class)
                                .get();
                        task.getIncludeDirectories().from(main.getSources().filter(File::exists));
                    }
                });
        sources.getJava().srcDir(compile.flatMap(AidlCompile::getOutputDirectory));
    }

    /** Of another module, the compiler would get only the classes, and not the AIDL files among its resources. */
    private static FileCollection jars(Project project, SourceSet sources) {
        LibraryElements jar = project.getObjects().named(LibraryElements.class, LibraryElements.JAR);
        return project.getConfigurations()
                .getByName(sources.getCompileClasspathConfigurationName())
                .getIncoming()
                .artifactView(view -> view.getAttributes().attribute(LibraryElements.LIBRARY_ELEMENTS_ATTRIBUTE, jar))
                .getFiles();
    }
}
