package io.jbinder.android.internal;

import java.io.IOException;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Path;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** {@code -javaagent}: rewrites the classes of any framework jar as they load. */
public final class Agent implements ClassFileTransformer {
    private final Map<String, Boolean> isFramework = new ConcurrentHashMap<>();

    private Agent() {}

    public static void premain(@Nullable String options, Instrumentation instrumentation) {
        // Framework classes read and set the number in a java.io.FileDescriptor.
        Map<String, Set<Module>> opens = Map.of("java.io", Set.of(Agent.class.getModule()));
        instrumentation.redefineModule(Object.class.getModule(), Set.of(), Map.of(), opens, Set.of(), Map.of());
        instrumentation.addTransformer(new Agent());
    }

    @Override
    public byte @Nullable [] transform(
            @Nullable ClassLoader loader,
            @Nullable String name,
            @Nullable Class<?> redefined,
            @Nullable ProtectionDomain domain,
            byte[] original) {
        CodeSource source = domain == null ? null : domain.getCodeSource();
        URL location = source == null ? null : source.getLocation();
        if (location == null || !location.getProtocol().equals("file")) return null;
        Boolean framework = isFramework.get(location.toString());
        if (framework == null) {
            framework = holdsFramework(location);
            isFramework.put(location.toString(), framework);
        }
        if (!framework) return null;
        try {
            return Rewriter.rewrite(original);
        } catch (RuntimeException | LinkageError e) {
            // The JVM would drop it silently.
            System.getLogger("io.jbinder.android").log(System.Logger.Level.ERROR, "Cannot rewrite " + name, e);
            return null;
        }
    }

    private static boolean holdsFramework(URL location) {
        try (ZipFile jar = new ZipFile(Path.of(location.toURI()).toFile())) {
            return jar.getEntry("android/os/Binder.class") != null;
        } catch (IOException | URISyntaxException | IllegalArgumentException notAJar) {
            return false;
        }
    }
}
