package io.jbinder;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The directions in which core's packages may know each other. */
class LayersTest {
    private static final String API = "io.jbinder";
    private static final JavaClasses CORE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages(API);

    private static final Map<String, Set<String>> KNOWS = Map.of(
            "api", Set.of("leaves", "kernel", "socket", "transport", "memory", "driver", "wire", "sys"),
            "kernel", Set.of("leaves", "transport", "memory", "driver", "wire", "sys"),
            "socket", Set.of("leaves", "transport", "memory", "wire", "sys"),
            "transport", Set.of("leaves", "memory", "wire", "sys"),
            "memory", Set.of("leaves", "sys"),
            "driver", Set.of("sys"),
            "leaves", Set.of("wire"),
            "wire", Set.of(),
            "sys", Set.of());

    /** The API's exceptions and plain values count as a layer of their own, which those below may name. */
    private static String layerOf(JavaClass type) {
        String name = type.getPackageName();
        if (!name.equals(API)) return name.substring(API.length() + 1).replaceFirst("\\..*", "");
        JavaClass top = type;
        while (top.getEnclosingClass().isPresent())
            top = top.getEnclosingClass().orElseThrow();
        boolean leaf =
                (top.isAssignableTo(Throwable.class) && top.getModifiers().contains(JavaModifier.PUBLIC))
                        || Stream.of(
                                        CallObserver.class,
                                        WireFormat.class,
                                        AndroidRelease.class,
                                        Partition.class,
                                        VsockAddress.class,
                                        AbstractUnixAddress.class)
                                .anyMatch(top::isEquivalentTo);
        return leaf ? "leaves" : "api";
    }

    @Test
    void eachLayerKnowsOnlyThoseBelowIt() {
        assertThat(CORE.stream().map(LayersTest::layerOf).distinct()).isSubsetOf(KNOWS.keySet());
        KNOWS.forEach((layer, below) -> classes()
                .that(describe("are in " + layer, type -> layerOf(type).equals(layer)))
                .should()
                .onlyDependOnClassesThat(describe("are in " + below, target -> {
                    JavaClass type = target.getBaseComponentType();
                    if (!type.getPackageName().startsWith(API)) return true;
                    String other = layerOf(type);
                    return other.equals(layer) || below.contains(other);
                }))
                .allowEmptyShould(layer.equals("socket"))
                .check(CORE));
    }

    @Test
    void parcelsAndBindersNameNoTransport() {
        noClasses()
                .that()
                .belongToAnyOf(Parcel.class, Binder.class, BinderNode.class, BinderProxy.class)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(API + ".kernel", API + ".driver", API + ".socket")
                .check(CORE);
    }

    /** Before JDK 24 a monitor pins a virtual thread. ArchUnit does not see blocks, so this reads the sources. */
    @Test
    void nothingHoldsAMonitor() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of("src/main/java"))) {
            List<Path> sources = files.filter(Files::isRegularFile).toList();
            assertThat(sources)
                    .hasSizeGreaterThan(100)
                    .allSatisfy(source -> assertThat(Files.readString(source).contains("synchronized"))
                            .as("%s holds a monitor; use a Mutex", source)
                            .isFalse());
        }
    }
}
