package io.jbinder.system.aidl;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.aidl.AidlCompiler;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Symbol;
import io.jbinder.system.android.Loaded;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.FieldVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** The AIDL of frameworks/base 14, compiled for Android's API and held against what Android's compiler made of it. */
@Tag("oracle")
@Tag("slow")
class FrameworkAidlTest {
    /** In these, the type of a parameter or a result changed between the beta and the release. */
    private static final Set<String> RETYPED = Set.of(
            "android.media.soundtrigger_middleware.ISoundTriggerCallback",
            "android.media.soundtrigger_middleware.ISoundTriggerModule",
            "android.window.IOnBackInvokedCallback",
            "com.android.internal.app.ISoundTriggerSession",
            "com.android.internal.appwidget.IAppWidgetService");

    @TempDir
    Path folder;

    private static Path sources() {
        return Path.of(Objects.requireNonNull(
                System.getenv("JBINDER_ANDROID_AIDL"), "scripts/test sets JBINDER_ANDROID_AIDL"));
    }

    private static AidlCompiler compiler() throws IOException {
        return new AidlCompiler().api(AidlCompiler.Api.ANDROID).framework(Loaded.jar("14"));
    }

    @Test
    void everyFileBuildsAndBehavesLikeItsTwinInTheJar() throws Exception {
        try (Stream<Path> files = Files.walk(sources())) {
            assertThat(files.map(Path::toString).filter(name -> name.endsWith(".aidl") && !name.contains("/aidl_api/")))
                    .hasSize(1732);
        }
        Path java = folder.resolve("java");
        Path classes = folder.resolve("classes");
        List<Declaration> types = compiler().link(List.of(sources())).declarations();
        assertThat(compiler().compile(List.of(sources()), java)).hasSize(928);
        // Android's parcelables complain at length about made-up values.
        Logger log = Logger.getLogger("android");
        log.setLevel(Level.OFF);
        try (Loaded android = new Loaded("14")) {
            ClassLoader jar = android.framework.classLoader();
            addPlaceholders(types, jar, java);
            assertThat(AndroidJavac.compile(Loaded.jar("14"), classes, java)).isEmpty();

            List<Declaration> same = new ArrayList<>();
            for (Declaration type : types) {
                if (type.symbol().kind() != Symbol.Kind.UNSTRUCTURED && isSameRevision(type, jar)) same.add(type);
            }
            List<String> names =
                    same.stream().map(type -> type.symbol().qualifiedName()).toList();
            Map<String, List<String>> differences = new TreeMap<>();
            int[] counts = (int[]) android.run("Twins.compare", classes, names, differences);

            for (Declaration type : same) {
                // Most got their @EnforcePermission only after the beta.
                if (type.methods().stream()
                        .allMatch(method -> method.permissions().isEmpty())) {
                    differences
                            .get(type.symbol().qualifiedName())
                            .removeIf(line ->
                                    line.matches("only the jar: .*(_enforcePermission\\(|PermissionEnforcer\\)).*"));
                }
            }
            differences.values().removeIf(List::isEmpty);
            System.out.printf(
                    "%d types have the jar's revision. %d methods of %d interfaces were compared, and %d could not be.%n",
                    same.size(), counts[1], counts[0], counts[2]);
            assertThat(differences).containsOnlyKeys(RETYPED);
            assertThat(counts[0]).as("interfaces").isEqualTo(674);
            assertThat(counts[2]).as("methods that could not be compared").isLessThan(counts[1] / 100);
        } finally {
            log.setLevel(null);
        }
    }

    /** The sources are of a beta. Only names and their order decide, so that a wrong type or code cannot hide here. */
    private static boolean isSameRevision(Declaration type, ClassLoader jar) throws IOException {
        List<String> methods = new ArrayList<>();
        List<String> fields = new ArrayList<>();
        try (InputStream in =
                jar.getResourceAsStream(type.symbol().qualifiedName().replace('.', '/') + ".class")) {
            if (in == null) return false;
            new ClassReader(in)
                    .accept(
                            new ClassVisitor(Opcodes.ASM9) {
                                @Override
                                public MethodVisitor visitMethod(
                                        int access, String name, String descriptor, String generic, String[] thrown) {
                                    if (Modifier.isAbstract(access) && !name.matches("getInterface(Version|Hash)")) {
                                        methods.add(name + Type.getArgumentCount(descriptor));
                                    }
                                    return null;
                                }

                                @Override
                                public FieldVisitor visitField(
                                        int access, String name, String descriptor, String generic, Object value) {
                                    if (!Modifier.isStatic(access)) fields.add(name);
                                    return null;
                                }
                            },
                            ClassReader.SKIP_CODE);
        }
        return methods.equals(type.methods().stream()
                        .map(method -> method.name() + method.parameters().size())
                        .toList())
                && (type.symbol().kind() != Symbol.Kind.PARCELABLE
                        || fields.equals(type.fields().stream()
                                .map(Declaration.Field::name)
                                .toList()));
    }

    /** The hand-written parcelables of tests and of the beta are not in the jar. */
    private static void addPlaceholders(List<Declaration> types, ClassLoader jar, Path java) throws Exception {
        Class<?> parcelable = jar.loadClass("android.os.Parcelable");
        for (Declaration type : types) {
            Symbol symbol = type.symbol();
            if (symbol.kind() != Symbol.Kind.UNSTRUCTURED) continue;
            String outer = symbol.names().getFirst();
            try {
                Class<?> found = jar.loadClass(symbol.packageName() + "." + outer);
                if (parcelable.isAssignableFrom(found)
                        || Stream.of(found.getDeclaredClasses()).anyMatch(parcelable::isAssignableFrom)) continue;
            } catch (ClassNotFoundException | NoClassDefFoundError absent) {
                // It gets one.
            }
            String text = """
                    class NAME implements android.os.Parcelable {
                        public static final Creator<NAME> CREATOR = null;
                        public int describeContents() { return 0; }
                        public void readFromParcel(android.os.Parcel parcel) {}
                        public void writeToParcel(android.os.Parcel parcel, int flags) {}
                    }""".replace("NAME", symbol.simpleName());
            if (symbol.names().size() > 1) text = "class " + outer + " { public static " + text + " }";
            Path file = java.resolve(symbol.packageName().replace('.', '/')).resolve(outer + ".java");
            Files.createDirectories(file.getParent());
            Files.writeString(file, "package " + symbol.packageName() + "; public " + text);
        }
    }

    @Test
    void theParcelablesOfTheSdkNeedNoImport() throws Exception {
        Pattern line =
                Pattern.compile("package (\\S+) \\{|.* class ([\\w.]+) .*implements .*android\\.os\\.Parcelable .*");
        List<String> parcelables = new ArrayList<>();
        String packageName = "";
        try (ZipFile jar = new ZipFile(Loaded.jar("14").toFile())) {
            for (String text : Files.readAllLines(sources().resolve("core/api/current.txt"))) {
                Matcher match = line.matcher(text);
                if (!match.matches()) continue;
                if (match.group(1) != null) {
                    packageName = match.group(1);
                } else if (jar.getEntry(packageName.replace('.', '/') + "/"
                                + match.group(2).replace('.', '$') + ".class")
                        != null) {
                    parcelables.add(packageName + "." + match.group(2));
                }
            }
        }
        List<String> unique =
                parcelables.stream().collect(groupingBy(FrameworkAidlTest::withoutPackage)).values().stream()
                        .filter(namesakes -> namesakes.size() == 1)
                        .map(List::getFirst)
                        .filter(name -> !name.equals("android.os.ParcelFileDescriptor"))
                        .toList();
        Path file = Files.writeString(
                folder.resolve("All.aidl"),
                IntStream.range(0, unique.size())
                        .mapToObj(i -> withoutPackage(unique.get(i)) + " f" + i + ";\n")
                        .collect(joining("", "parcelable All {\n", "}")));

        Declaration all = compiler().link(List.of(file)).declarations().getFirst();

        assertThat(unique).hasSizeGreaterThan(400);
        assertThat(all.fields()).extracting(field -> field.type().toString()).containsExactlyElementsOf(unique);
    }

    private static String withoutPackage(String name) {
        return name.replaceFirst("^([a-z]\\w*\\.)+", "");
    }
}
