package io.jbinder.gradle;

import org.gradle.api.GradleException;
import org.gradle.api.file.FileCollection;
import org.gradle.api.tasks.PathSensitivity;
import org.gradle.api.tasks.testing.Test;
import org.gradle.api.tasks.testing.TestDescriptor;
import org.gradle.api.tasks.testing.TestListener;
import org.gradle.api.tasks.testing.TestResult;

/** Fails a task that has the test kit and runs no test. Gradle passes one with no test classes, or only disabled tests. */
final class NoTestsCheck implements TestListener {
    private volatile boolean ran;

    private NoTestsCheck() {}

    static void addTo(Test test) {
        FileCollection testKit = test.getClasspath().filter(file -> BinderTests.isJar(file, "jbinder-testkit"));
        // With the test kit among its sources, a task that has no classes is not skipped.
        test.getInputs()
                .files(testKit)
                .withPropertyName("jbinderTestKit")
                .withPathSensitivity(PathSensitivity.NONE)
                .ignoreEmptyDirectories()
                .skipWhenEmpty();
        NoTestsCheck listener = new NoTestsCheck();
        // The configuration cache keeps a task's actions, and not its listeners.
        test.doFirst(task -> {
            if (((Test) task).getCandidateClassFiles().isEmpty()) refuse((Test) task, testKit);
            ((Test) task).addTestListener(listener);
        });
        test.doLast(task -> {
            if (!listener.ran) refuse((Test) task, testKit);
        });
    }

    private static void refuse(Test test, FileCollection testKit) {
        if (testKit.isEmpty() || test.getDryRun().getOrElse(false)) return;
        throw new GradleException("No test ran in " + test.getPath() + ", although the module has jbinder-testkit");
    }

    @Override
    public void afterTest(TestDescriptor test, TestResult result) {
        if (result.getResultType() != TestResult.ResultType.SKIPPED) ran = true;
    }

    @Override
    public void beforeTest(TestDescriptor test) {}

    @Override
    public void beforeSuite(TestDescriptor suite) {}

    @Override
    public void afterSuite(TestDescriptor suite, TestResult result) {}
}
