package io.jbinder.invoke.internal.parcel;

import static io.jbinder.invoke.InvokeException.Reason.INPUT;

import io.jbinder.aidl.AidlCompiler;
import io.jbinder.aidl.AidlException;
import io.jbinder.aidl.AidlModel;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.invoke.InvokeException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The declarations in some folders, each read when it is first needed. Any thread may ask. */
public final class AidlTypes {
    private static final int MOST_REMEMBERED = 10_000;

    private interface Question<T> {
        Optional<T> ask(AidlModel model) throws AidlException;
    }

    private final List<Path> folders;
    private final Map<String, Optional<Declaration>> found = new HashMap<>();
    private @Nullable AidlModel model;

    public AidlTypes(List<Path> folders) {
        this.folders = List.copyOf(folders);
        for (Path folder : folders) {
            if (!Files.exists(folder)) throw new InvokeException(INPUT, folder + ": no such folder");
        }
    }

    public Optional<Declaration> findInterface(String descriptor) {
        return ask(files -> files.findInterface(descriptor));
    }

    /** In a ParcelableHolder, Android's Java spells a nested type with a dollar sign. */
    public synchronized Optional<Declaration> find(String qualifiedName) {
        // A peer may name any number of types, and the model too remembers each that it has looked for.
        if (found.size() >= MOST_REMEMBERED) {
            found.clear();
            model = null;
        }
        return found.computeIfAbsent(qualifiedName, name -> ask(files -> files.find(name.replace('$', '.'))));
    }

    public Declaration get(String qualifiedName) {
        return find(qualifiedName).orElseThrow(() -> missing("the type", qualifiedName));
    }

    /** Empty unless the files say it. */
    public Optional<Integer> versionOf(String descriptor) {
        return findInterface(descriptor).flatMap(type -> ask(files -> files.findVersion(type.symbol())));
    }

    public Optional<String> hashOf(String descriptor) {
        return findInterface(descriptor).flatMap(type -> ask(files -> files.findHash(type.symbol())));
    }

    public InvokeException missing(String what, String name) {
        return new InvokeException(
                INPUT,
                "No file in " + folders + " declares " + what + ", " + name
                        + ". Give --aidl the folder that holds its package folders.");
    }

    private synchronized <T> Optional<T> ask(Question<T> question) {
        if (folders.isEmpty()) return Optional.empty();
        try {
            if (model == null) {
                AidlCompiler compiler = new AidlCompiler();
                for (Path folder : folders) compiler.include(folder);
                model = compiler.link(List.of());
            }
            return question.ask(model);
        } catch (AidlException e) {
            throw new InvokeException(INPUT, "The .aidl files have errors.", String.valueOf(e.getMessage()), e);
        }
    }
}
