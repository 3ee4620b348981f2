package io.jbinder.aidl;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toCollection;

import io.jbinder.aidl.internal.gen.JavaGenerator;
import io.jbinder.aidl.internal.gen.Options;
import io.jbinder.aidl.internal.link.InterfaceVersion;
import io.jbinder.aidl.internal.link.Settings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Turns {@code .aidl} files into Java, or into a model for other tools.
 *
 * <pre>{@code
 * new AidlCompiler().include(Path.of("imported")).compile(List.of(Path.of("src/main/aidl")), Path.of("generated"));
 * }</pre>
 *
 * <p>An input is a file, or a folder or archive that stands for all {@code .aidl} files in it. The result does not
 * depend on the order of the inputs.
 */
public final class AidlCompiler {
    /** The classes that generated code is written against. */
    public enum Api {
        /** {@code io.jbinder.*}, the default. */
        JBINDER,
        /** {@code android.os.*}, with the public shape that Android's own compiler gives its code. */
        ANDROID
    }

    /** Hears how far a run has come. */
    @FunctionalInterface
    public interface Progress {
        /**
         * Called after each file, by any thread but by one at a time.
         *
         * @param step what is being done, in a word to show: {@code Reading} or {@code Generating}
         * @param done the number of files that the step has finished
         * @param total the number of files that it has
         */
        void update(String step, int done, int total);
    }

    private final List<Path> includes = new ArrayList<>();
    private int version;
    private @Nullable String hash;
    private boolean jspecify;
    private boolean views;
    private @Nullable Boolean nullChecks;
    private Api api = Api.JBINDER;
    private @Nullable Path framework;
    private Progress progress = (step, done, total) -> {};

    /** Makes a compiler with no include folders and the default settings. */
    public AidlCompiler() {}

    /**
     * Adds a place to look for types that the inputs use. No Java is written for what is found there.
     *
     * @param path a folder, an {@code .aar} or {@code .jar} that holds AIDL, or one file with many declarations such as
     *     the SDK's {@code framework.aidl}
     * @return this
     */
    public AidlCompiler include(Path path) {
        includes.add(path);
        return this;
    }

    /**
     * Chooses the classes that the Java is written against.
     *
     * @param api {@link Api#ANDROID} for the AIDL of apps, and of Android itself
     * @return this
     */
    public AidlCompiler api(Api api) {
        this.api = api;
        return this;
    }

    /**
     * Takes the types that no AIDL file declares from Android's classes. Parcelables such as {@code Intent} then need
     * no import. Java can be generated from them only for {@link Api#ANDROID}.
     *
     * @param jar a jar of {@code org.robolectric:android-all}, or the SDK's {@code android.jar}
     * @return this
     */
    public AidlCompiler framework(Path jar) {
        this.framework = jar;
        return this;
    }

    /**
     * Gives every interface {@code VERSION} and {@code getInterfaceVersion()}. By default only those get them that have
     * {@code @VersionSupport}, or lie in a folder {@code aidl_api/NAME/NUMBER}.
     *
     * @param version at least 1
     * @return this
     */
    public AidlCompiler version(int version) {
        if (version < 1) {
            throw new IllegalArgumentException("An interface version is at least 1, not " + version);
        }
        this.version = version;
        return this;
    }

    /**
     * Gives every interface {@code HASH} and {@code getInterfaceHash()}. By default only those get them that lie in a
     * folder {@code aidl_api/NAME/NUMBER} with a {@code .hash} file.
     *
     * @param hash up to 1,000 characters
     * @return this
     */
    public AidlCompiler hash(String hash) {
        if (hash.isEmpty() || hash.length() > 1000) {
            throw new IllegalArgumentException("An interface hash has 1 to 1000 characters, not " + hash.length());
        }
        this.hash = hash;
        return this;
    }

    /**
     * Sets whether the Java carries JSpecify's annotations, and so needs its jar to compile. Off by default.
     *
     * @param jspecify true to annotate
     * @return this
     */
    public AidlCompiler jspecify(boolean jspecify) {
        this.jspecify = jspecify;
        return this;
    }

    /**
     * Sets whether a stub refuses a null argument that is not {@code @nullable}, as Android's native stubs do. On by
     * default, except for {@link Api#ANDROID}. Turn it off to implement framework interfaces, whose Java callers pass
     * null without saying so.
     *
     * @param nullChecks false to let null through
     * @return this
     */
    public AidlCompiler nullChecks(boolean nullChecks) {
        this.nullChecks = nullChecks;
        return this;
    }

    /**
     * Sets whether each {@code in byte[]} argument is an {@code io.jbinder.ByteView}, which a caller fills and a service
     * reads in place. The bytes on the wire stay the same. Off by default, and not for {@link Api#ANDROID}.
     *
     * @param views true for views
     * @return this
     */
    public AidlCompiler views(boolean views) {
        this.views = views;
        return this;
    }

    /**
     * Sets who is told of each file that is done.
     *
     * @param progress the listener
     * @return this
     */
    public AidlCompiler progress(Progress progress) {
        this.progress = progress;
        return this;
    }

    /**
     * Reads and checks the inputs.
     *
     * @param inputs files and folders; may be empty, to look types up in the include folders only
     * @return the model
     * @throws AidlException with all faults, unreadable files included
     */
    public AidlModel link(List<Path> inputs) throws AidlException {
        return new AidlModel(new Settings(
                inputs, includes, framework, api == Api.ANDROID, new InterfaceVersion(version, hash), progress));
    }

    /**
     * Compiles the inputs in memory.
     *
     * @param inputs files and folders
     * @return the Java source by relative path, such as {@code demo/IShop.java}
     * @throws AidlException with all faults
     */
    public SortedMap<String, String> generate(List<Path> inputs) throws AidlException {
        SortedMap<String, String> sources = new TreeMap<>();
        generate(inputs, Collections.synchronizedMap(sources)::put);
        return sources;
    }

    private void generate(List<Path> inputs, BiConsumer<String, String> output) throws AidlException {
        if (framework != null && api != Api.ANDROID) {
            throw new IllegalStateException("The types of a framework jar can only be used with Api.ANDROID");
        }
        if (views && api == Api.ANDROID) {
            throw new IllegalStateException("Android's classes have no views, so they need Api.JBINDER");
        }
        AidlModel model = link(inputs);
        boolean checks = nullChecks == null ? api == Api.JBINDER : nullChecks;
        JavaGenerator generator = new JavaGenerator(
                new Options(model.target(), model::versionOf, jspecify, checks, views), model::declares);
        new Generation(model, generator, progress).run(output);
    }

    /**
     * Compiles the inputs to files in UTF-8. A file that is already right keeps its time stamp.
     *
     * @param inputs files and folders
     * @param output the root of the package folders, created if need be
     * @return all Java files of the inputs, changed or not
     * @throws AidlException with all faults; nothing has been written then, unless memory ran out on the way
     * @throws IOException if the output cannot be written
     */
    public List<Path> compile(List<Path> inputs, Path output) throws AidlException, IOException {
        SortedSet<String> names = new ConcurrentSkipListSet<>();
        try {
            generate(inputs, (name, text) -> {
                write(output.resolve(name), text.getBytes(UTF_8));
                names.add(name);
            });
        } catch (UncheckedIOException e) {
            throw Objects.requireNonNull(e.getCause());
        }
        return names.stream().map(output::resolve).collect(toCollection(ArrayList::new));
    }

    private static void write(Path file, byte[] bytes) {
        try {
            if (!Files.isRegularFile(file) || !Arrays.equals(Files.readAllBytes(file), bytes)) {
                Files.createDirectories(file.toAbsolutePath().getParent());
                Files.write(file, bytes);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
