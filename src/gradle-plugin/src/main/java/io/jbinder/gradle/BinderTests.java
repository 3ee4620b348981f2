package io.jbinder.gradle;

import io.jbinder.build.TestJvm;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import org.gradle.api.Project;
import org.gradle.api.file.FileCollection;
import org.gradle.api.provider.ProviderFactory;
import org.gradle.api.tasks.testing.Test;
import org.gradle.process.CommandLineArgumentProvider;

/** Sets up a test task. */
final class BinderTests {
    private BinderTests() {}

    static void configure(Project project, Test test) {
        // It also holds old copies of other libraries.
        FileCollection framework = test.getClasspath().filter(file -> isJar(file, "android-all"));
        test.setClasspath(
                test.getClasspath().filter(file -> !isJar(file, "android-all")).plus(framework));
        test.getJvmArgumentProviders().add(new JvmOptions(test.getClasspath()));
        NoTestsCheck.addTo(test);

        ProviderFactory providers = project.getProviders();
        String transport = providers.gradleProperty(TestJvm.TRANSPORT).getOrNull();
        if (transport != null) test.systemProperty(TestJvm.TRANSPORT, transport);
        boolean skip =
                !providers.gradleProperty(TestJvm.SKIP).getOrElse("false").equals("false");
        if (!skip && TestJvm.needsDriver(test.getSystemProperties().get(TestJvm.TRANSPORT))) {
            DriverLauncher.install(project, test);
        }
    }

    static boolean isJar(File file, String artifact) {
        return file.getName().matches(artifact + "(-\\d.*)?\\.jar");
    }

    /** The class path is an input of the task already. */
    private static final class JvmOptions implements CommandLineArgumentProvider {
        private final FileCollection classpath;

        JvmOptions(FileCollection classpath) {
            this.classpath = classpath;
        }

        @Override
        public List<String> asArguments() {
            List<String> options = new ArrayList<>(List.of("--enable-native-access=ALL-UNNAMED"));
            for (File file : classpath) if (isJar(file, "jbinder-android")) options.add("-javaagent:" + file);
            return options;
        }
    }
}
