package io.jbinder.cli.call;

import io.jbinder.aidl.AidlCompiler;
import io.jbinder.aidl.AidlException;
import io.jbinder.aidl.AidlModel;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Text;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The declarations in some folders, each read when it is first needed. */
final class AidlTypes {
    private interface Step<T> {
        T run() throws AidlException;
    }

    private final List<Path> folders;
    private final AidlModel model;
    private final Map<String, Optional<Declaration>> found = new HashMap<>();

    AidlTypes(List<Path> folders) {
        this.folders = folders;
        AidlCompiler compiler = new AidlCompiler();
        for (Path folder : folders) {
            if (!Files.exists(folder)) throw new Failure(Exit.INPUT, Text.line(folder + ": no such folder"));
            compiler.include(folder);
        }
        model = checked(() -> compiler.link(List.of()));
    }

    boolean declaresInterface(String descriptor) {
        return checked(() -> model.findInterface(descriptor)).isPresent();
    }

    Declaration findInterface(String descriptor) {
        return checked(() -> model.findInterface(descriptor))
                .orElseThrow(() -> missing("the service's interface", descriptor));
    }

    /** In a ParcelableHolder, Android's Java spells a nested type with a dollar sign. */
    Optional<Declaration> find(String qualifiedName) {
        return found.computeIfAbsent(qualifiedName.replace('$', '.'), name -> checked(() -> model.find(name)));
    }

    Declaration get(String qualifiedName) {
        return find(qualifiedName).orElseThrow(() -> missing("the type", qualifiedName));
    }

    private Failure missing(String what, String name) {
        return new Failure(
                Exit.INPUT,
                Text.line("No file in " + folders + " declares " + what + ", " + name
                        + ". Give --aidl the folder that holds its package folders."));
    }

    private static <T> T checked(Step<T> step) {
        try {
            return step.run();
        } catch (AidlException e) {
            throw new Failure(Exit.INPUT, "The .aidl files have errors.\n" + e.getMessage());
        }
    }
}
