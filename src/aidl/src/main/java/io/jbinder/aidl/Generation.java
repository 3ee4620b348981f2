package io.jbinder.aidl;

import io.jbinder.aidl.AidlCompiler.Progress;
import io.jbinder.aidl.internal.gen.JavaGenerator;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Symbol;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BiConsumer;

/** Generates a model's files on all processors, and hands each on at once, so that memory holds only a few. */
final class Generation {
    private final AidlModel model;
    private final JavaGenerator generator;
    private final Progress progress;
    private final List<Declaration> types;
    private int done;

    Generation(AidlModel model, JavaGenerator generator, Progress progress) {
        this.model = model;
        this.generator = generator;
        this.progress = progress;
        types = model.declarations().stream()
                .filter(type -> type.symbol().kind() != Symbol.Kind.UNSTRUCTURED)
                .toList();
    }

    /** The output gets each path with its text, from several threads, and none after this has returned or thrown. */
    void run(BiConsumer<String, String> output) throws AidlException {
        Queue<Declaration> leftOver = new ConcurrentLinkedQueue<>();
        types.parallelStream().forEach(type -> {
            try {
                if (leftOver.isEmpty()) {
                    generate(type, output);
                    return;
                }
            } catch (OutOfMemoryError | UncheckedIOException e) {
                // Tried again below. Another thread's file may have filled the heap.
            }
            leftOver.add(type);
        });
        for (Declaration type : leftOver) {
            try {
                generate(type, output);
            } catch (OutOfMemoryError e) {
                throw model.outOfMemory(type);
            }
        }
    }

    private void generate(Declaration type, BiConsumer<String, String> output) {
        output.accept(generator.path(type), generator.source(type));
        synchronized (this) {
            progress.update("Generating", ++done, types.size());
        }
    }
}
