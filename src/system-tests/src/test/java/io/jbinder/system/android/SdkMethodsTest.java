package io.jbinder.system.android;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Parcel;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodType;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Code that calls a method of Android 14's SDK must compile against our class of the same name, unless
 * sdk-left-out.txt gives a reason. The jar does not mark what is in the SDK, so that file lists the hidden methods too.
 */
@Tag("oracle")
class SdkMethodsTest {
    private static final List<String> CLASSES = List.of(
            "BadParcelableException",
            "BaseBundle",
            "Binder",
            "Bundle",
            "DeadObjectException",
            "IBinder",
            "IBinder$DeathRecipient",
            "IInterface",
            "Parcel",
            "ParcelFileDescriptor",
            "ParcelFileDescriptor$AutoCloseInputStream",
            "ParcelFileDescriptor$AutoCloseOutputStream",
            "ParcelFileDescriptor$FileDescriptorDetachedException",
            "Parcelable",
            "Parcelable$Creator",
            "PersistableBundle",
            "RemoteCallbackList",
            "RemoteException",
            "SharedMemory",
            "TransactionTooLargeException");

    @Test
    void eachMethodIsThereOrLeftOutForAReason() throws Exception {
        Set<String> missing = new TreeSet<>();
        int compared = 0;
        try (Loaded android = new Loaded("14")) {
            for (String name : CLASSES) {
                Class<?> theirs = Class.forName("android.os." + name, false, android.framework.classLoader());
                List<Executable> ours = inherited(Class.forName("io.jbinder." + name));
                for (Executable wanted : declared(theirs).toList()) {
                    compared++;
                    if (ours.stream().noneMatch(each -> serves(each, wanted))) missing.add(describe(wanted));
                }
            }
        }
        assertThat(compared).isGreaterThan(400);
        assertThat(missing).containsExactlyInAnyOrderElementsOf(leftOut());
    }

    @Test
    void handWrittenCodePortsByItsImports(@TempDir Path folder) throws Exception {
        String source = resource("/Handwritten.java.txt");
        try (Loaded android = new Loaded("14")) {
            Object onAndroid =
                    run(source, folder.resolve("android"), Loaded.jar("14"), android.framework.classLoader());
            // The one line that porting adds.
            String ported = source.replace("import android.os.", "import io.jbinder.")
                    .replace("// allow", "Parcel.allowParcelables(Note.class);");
            Path core = Path.of(Parcel.class
                    .getProtectionDomain()
                    .getCodeSource()
                    .getLocation()
                    .toURI());
            assertThat(run(ported, folder.resolve("core"), core, Parcel.class.getClassLoader()))
                    .isEqualTo(onAndroid)
                    .asString()
                    .startsWith("[Note[text=a], Note[text=a], 7, ");
        }
    }

    private static Object run(String source, Path folder, Path library, ClassLoader parent) throws Exception {
        Path file = Files.writeString(Files.createDirectory(folder).resolve("Handwritten.java"), source);
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int exit = ToolProvider.getSystemJavaCompiler()
                .run(null, null, errors, "-proc:none", "-cp", library.toString(), file.toString());
        assertThat(exit).as(errors.toString(UTF_8)).isZero();
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {folder.toUri().toURL()}, parent)) {
            return loader.loadClass("Handwritten").getMethod("run").invoke(null);
        }
    }

    private static Stream<Executable> declared(Class<?> type) {
        return Stream.<Executable>concat(
                        Arrays.stream(type.getDeclaredMethods()), Arrays.stream(type.getDeclaredConstructors()))
                .filter(each -> (each.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0)
                .filter(each -> !each.isSynthetic());
    }

    private static List<Executable> inherited(Class<?> type) {
        List<Executable> all = new ArrayList<>(declared(type).toList());
        all.addAll(List.of(type.getMethods()));
        return all;
    }

    /** Whether a call of {@code wanted} would compile against {@code ours}. */
    private static boolean serves(Executable ours, Executable wanted) {
        if (!nameOf(ours).equals(nameOf(wanted)) || isStatic(ours) != isStatic(wanted)) return false;
        Class<?>[] given = wanted.getParameterTypes();
        boolean omitsVarargs = ours.isVarArgs() && ours.getParameterCount() == given.length + 1;
        if (ours.getParameterCount() != given.length && !omitsVarargs) return false;
        for (int i = 0; i < given.length; i++) {
            if (!ours.getParameterTypes()[i].isAssignableFrom(ported(given[i]))) return false;
        }
        if (!(ours instanceof Method method) || ((Method) wanted).getReturnType() == void.class) return true;
        Class<?> result = boxed(method.getReturnType());
        Class<?> wantedResult = boxed(ported(((Method) wanted).getReturnType()));
        return wantedResult.isAssignableFrom(result);
    }

    private static Class<?> ported(Class<?> type) {
        if (type.isArray()) return ported(type.componentType()).arrayType();
        try {
            return Class.forName(
                    type.getName().replace("android.os.", "io.jbinder."), false, Loaded.class.getClassLoader());
        } catch (ClassNotFoundException onlyOnAndroidOrPrimitive) {
            return type;
        }
    }

    private static Class<?> boxed(Class<?> type) {
        return MethodType.methodType(type).wrap().returnType();
    }

    private static boolean isStatic(Executable method) {
        return Modifier.isStatic(method.getModifiers());
    }

    private static String nameOf(Executable method) {
        return method instanceof Method ? method.getName() : "new";
    }

    private static String describe(Executable method) {
        return method.getDeclaringClass().getSimpleName() + "." + nameOf(method)
                + Arrays.stream(method.getParameterTypes())
                        .map(Class::getSimpleName)
                        .collect(Collectors.joining(",", "(", ")"));
    }

    /** Each paragraph of the file is a reason, and then methods. */
    private static List<String> leftOut() throws IOException {
        List<String> paragraphs = List.of(resource("/sdk-left-out.txt").split("\n\n"));
        assertThat(paragraphs).allMatch(paragraph -> paragraph.startsWith("# "));
        return paragraphs.stream()
                .flatMap(String::lines)
                .filter(line -> !line.startsWith("#"))
                .flatMap(line -> Arrays.stream(line.split(" ")))
                .toList();
    }

    private static String resource(String name) throws IOException {
        try (InputStream in = SdkMethodsTest.class.getResourceAsStream(name)) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }
}
