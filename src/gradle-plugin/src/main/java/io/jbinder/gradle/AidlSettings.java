package io.jbinder.gradle;

import org.gradle.api.file.ConfigurableFileCollection;
import org.gradle.api.file.RegularFileProperty;
import org.gradle.api.provider.Property;
import org.gradle.api.tasks.Input;
import org.gradle.api.tasks.InputFile;
import org.gradle.api.tasks.InputFiles;
import org.gradle.api.tasks.Optional;
import org.gradle.api.tasks.PathSensitive;
import org.gradle.api.tasks.PathSensitivity;

/** The block {@code jbinder}, whose values are the defaults of each {@link AidlCompile} task. */
public interface AidlSettings {
    /** Folders, archives, or files such as framework.aidl, with types that the sources use. */
    @InputFiles
    @PathSensitive(PathSensitivity.ABSOLUTE)
    ConfigurableFileCollection getIncludeDirectories();

    /** The classes that the Java is written against: {@code jbinder}, the default, or {@code android}. */
    @Input
    Property<String> getApi();

    /** For the api android, the jar with Android's classes. By default, the dependency that has them. */
    @InputFile
    @Optional
    @PathSensitive(PathSensitivity.NONE)
    RegularFileProperty getFramework();

    /** Gives every interface VERSION and getInterfaceVersion(). */
    @Input
    @Optional
    Property<Integer> getInterfaceVersion();

    /** Gives every interface HASH and getInterfaceHash(). */
    @Input
    @Optional
    Property<String> getInterfaceHash();

    /** Whether to write JSpecify's annotations. By default, if JSpecify is on the class path. */
    @Input
    @Optional
    Property<Boolean> getJspecify();

    /** Whether stubs refuse a null argument that is not marked nullable. By default, unless the api is android. */
    @Input
    @Optional
    Property<Boolean> getNullChecks();

    /** Whether each "in byte[]" argument is a ByteView, which is not copied. */
    @Input
    @Optional
    Property<Boolean> getViews();
}
