package io.jbinder.build;

import io.jbinder.aidl.AidlCompiler;
import io.jbinder.aidl.AidlCompiler.Api;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The options of both AIDL plugins, as the user gave them. A null stands for the compiler's default. */
public record AidlOptions(
        List<Path> includes,
        String api,
        @Nullable Path framework,
        @Nullable Integer interfaceVersion,
        @Nullable String interfaceHash,
        boolean jspecify,
        @Nullable Boolean nullChecks,
        boolean views) {

    /** A compiler, and the files and folders that it reads besides the sources. */
    public record Setup(AidlCompiler compiler, List<Path> reads) {}

    /**
     * Makes a compiler that also searches the project's dependencies.
     *
     * @param dependencies archives, and the class folders of other modules
     * @throws IllegalArgumentException with a message for the user, if the options are wrong
     */
    public Setup setUp(List<Path> dependencies) throws IOException {
        Api target = target();
        AidlCompiler compiler =
                new AidlCompiler().api(target).jspecify(jspecify).views(views);
        if (nullChecks != null) compiler.nullChecks(nullChecks);
        if (interfaceVersion != null) compiler.version(interfaceVersion);
        if (interfaceHash != null) compiler.hash(interfaceHash);

        Dependencies found = new Dependencies();
        for (Path dependency : dependencies) found.add(dependency);
        List<Path> reads = new ArrayList<>(includes);
        reads.addAll(found.includes);
        reads.forEach(compiler::include);
        Path jar = framework == null ? found.framework : framework;
        if (target == Api.ANDROID && jar != null) {
            compiler.framework(jar);
            reads.add(jar);
        }
        return new Setup(compiler, reads);
    }

    private Api target() {
        if (api.equalsIgnoreCase("android")) {
            if (views) throw new IllegalArgumentException("Views need the api jbinder");
            return Api.ANDROID;
        }
        if (!api.equalsIgnoreCase("jbinder")) {
            throw new IllegalArgumentException("The api is jbinder or android, not '" + api + "'");
        }
        if (framework != null) throw new IllegalArgumentException("A framework needs the api android");
        return Api.JBINDER;
    }
}
