package io.jbinder.aidl;

import io.jbinder.aidl.internal.archive.FrameworkJar;
import io.jbinder.aidl.internal.gen.Target;
import io.jbinder.aidl.internal.link.InterfaceVersion;
import io.jbinder.aidl.internal.link.Linker;
import io.jbinder.aidl.internal.link.Settings;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Symbol;
import java.util.List;
import java.util.Optional;

/**
 * The linked inputs, and a way to the types in the include folders. An included type is read and checked only when
 * asked for, so a fault elsewhere in a large tree does no harm. Not safe for use by several threads at once.
 */
public final class AidlModel {
    private final Settings settings;
    private final List<Declaration> declarations;
    private Linker linker;

    AidlModel(Settings settings) throws AidlException {
        this.settings = settings;
        linker = new Linker(settings);
        declarations = linker.linkInputs();
        List<Problem> problems = finish();
        if (!problems.isEmpty()) {
            throw new AidlException(problems);
        }
    }

    /** {@return the top-level types of the inputs, ordered by qualified name} */
    public List<Declaration> declarations() {
        return declarations;
    }

    /**
     * Finds a type, nested or not, in the inputs or the include folders.
     *
     * @param qualifiedName such as {@code demo.IShop.Item}
     * @return the type, or empty if no file declares it
     * @throws AidlException if the type has faults
     */
    public Optional<Declaration> find(String qualifiedName) throws AidlException {
        return checked(Optional.ofNullable(linker.find(qualifiedName)));
    }

    /**
     * Finds the interface that a service says it implements, honouring {@code @Descriptor}.
     *
     * @param descriptor the name on the wire; any text is safe
     * @return the interface, or empty if no file declares it
     * @throws AidlException if the interface has faults
     */
    public Optional<Declaration> findInterface(String descriptor) throws AidlException {
        return checked(Optional.ofNullable(linker.findInterface(descriptor)));
    }

    /**
     * Finds an interface's version: the compiler's setting, that of the folder that it is frozen in, or its annotation.
     *
     * @param type an interface of the inputs or the include folders
     * @return the version, or empty if it has none
     * @throws AidlException if those disagree
     */
    public Optional<Integer> findVersion(Symbol type) throws AidlException {
        return checked(Optional.of(linker.findVersion(type).number()).filter(number -> number > 0));
    }

    /**
     * Finds an interface's hash: the compiler's setting, or that of the folder that it is frozen in.
     *
     * @param type an interface of the inputs or the include folders
     * @return the hash, or empty if it has none
     * @throws AidlException if the {@code .hash} file has faults
     */
    public Optional<String> findHash(Symbol type) throws AidlException {
        return checked(Optional.ofNullable(linker.findVersion(type).hash()));
    }

    private <T> T checked(T result) throws AidlException {
        List<Problem> problems = finish();
        if (!problems.isEmpty()) {
            // A linker reports each fault once and then works around it. The next question must not get such an answer.
            linker = new Linker(settings);
            finish();
            throw new AidlException(problems);
        }
        return result;
    }

    /** A model cannot be closed, so it keeps no file open between questions. */
    private List<Problem> finish() {
        FrameworkJar framework = linker.framework();
        if (framework != null) {
            framework.release();
        }
        return linker.problems();
    }

    Target target() {
        return settings.android() ? Target.android(linker.framework()) : Target.JBINDER;
    }

    InterfaceVersion versionOf(Symbol type) {
        return linker.versionOf(type);
    }

    AidlException outOfMemory(Declaration type) {
        linker.outOfMemory(type.symbol());
        return new AidlException(linker.problems());
    }

    /** The generator asks this from several threads. */
    synchronized boolean declares(String qualifiedName) {
        return linker.declares(qualifiedName);
    }
}
