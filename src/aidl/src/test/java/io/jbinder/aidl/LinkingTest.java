package io.jbinder.aidl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Method;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How names find their types. */
class LinkingTest {
    @TempDir
    Path folder;

    private static List<String> fieldTypes(AidlModel model, String type) throws AidlException {
        return model.find(type).orElseThrow().fields().stream()
                .map(field -> field.type().toString())
                .toList();
    }

    @Test
    void aNestedTypeWinsOverAnImportAndAnImportOverThePackage() throws AidlException {
        Workspace files = new Workspace(folder)
                .with("p/A.aidl", "package p; parcelable A {}")
                .with("p/B.aidl", "package p; parcelable B { parcelable Deep {} }")
                .with("q/A.aidl", "package q; parcelable A {}")
                .with("p/User.aidl", """
                        package p;
                        import q.A;
                        import p.B.Deep;
                        parcelable User {
                            parcelable Inner { enum A { X } A nested; }
                            A imported;
                            p.A qualified;
                            B neighbour;
                            Deep deep;
                            Inner.A inner;
                            java.util.List<android.os.IBinder> spelledOut;
                            PersistableBundle provided;
                        }""");
        AidlModel model = files.link();

        assertThat(fieldTypes(model, "p.User.Inner")).containsExactly("p.User.Inner.A");
        assertThat(fieldTypes(model, "p.User"))
                .containsExactly(
                        "q.A",
                        "p.A",
                        "p.B",
                        "p.B.Deep",
                        "p.User.Inner.A",
                        "List<IBinder>",
                        "android.os.PersistableBundle");
    }

    @Test
    void theOrderOfTheInputsDoesNotMatter() throws AidlException {
        Workspace files = new Workspace(folder);
        List<Path> inputs = new ArrayList<>();
        for (int i = 0; i < 6; i++) {
            String next = "p" + (i + 1) % 6;
            String value = i == 5 ? "1" : next + ".T.E.A + 1";
            inputs.add(files.write(
                    i + ".aidl",
                    "package p" + i + "; parcelable T { enum E { A = " + value + " } " + next + ".T[] more; }"));
        }
        Map<String, String> expected = files.generate();
        assertThat(expected.get("p0/T.java")).contains("byte A = 6;");

        for (int seed = 0; seed < 5; seed++) {
            Collections.shuffle(inputs, new Random(seed));
            assertThat(new AidlCompiler().generate(inputs)).isEqualTo(expected);
        }
    }

    @Test
    void includedTypesAreUsedButNeitherGeneratedNorCheckedFurther() throws AidlException {
        Workspace files = new Workspace(folder)
                .with("lib/module/aidl/q/IOther.aidl", "package q; import no.Such; interface IOther { Such f(); }")
                .with("lib/q/Broken.aidl", "not AIDL at all");
        Path input = files.write("src/I.aidl", "import q.IOther; interface I { IOther f(); }");

        assertThat(new AidlCompiler().include(folder.resolve("lib")).generate(List.of(input)))
                .containsOnlyKeys("I.java");
    }

    @Test
    void aFileFindsItsNeighboursWithoutAnIncludeFolder() throws AidlException {
        Workspace files = new Workspace(folder).with("a/c/Item.aidl", "package a.c; parcelable Item {}");
        Path input = files.write("a/b/I.aidl", "package a.b; import a.c.Item; interface I { Item f(); }");

        assertThat(new AidlCompiler().generate(List.of(input))).containsOnlyKeys("a/b/I.java");
    }

    @Test
    void theFormsOfAndroidsFrameworkAndSdkAreUnderstood() throws AidlException {
        Workspace files = new Workspace(folder)
                .with("src/app/Manager.aidl", "package app; parcelable Manager.Info; parcelable Manager.Task;")
                .with("src/app/Slice.aidl", "package app; parcelable Slice<T> cpp_header \"a.h\" rust_type \"a::B\";")
                .with("src/android/os/Bundle.aidl", "package android.os; parcelable Bundle;")
                .with("src/p/P.aidl", """
                        package p;
                        import android.os.Bundle;
                        import android.os.IInterface;
                        import app.Manager;
                        parcelable P { Manager.Info a; app.Slice b; sdk.Intent c; sdk.IToken d; Bundle e; }""");
        Path sdk = files.write("framework.aidl", "parcelable sdk.Intent;\ninterface sdk.IToken;\n");

        assertThat(new AidlCompiler().include(sdk).generate(List.of(folder.resolve("src"))))
                .containsOnlyKeys("p/P.java")
                .extractingByKey("p/P.java")
                .asString()
                .contains(
                        "Manager.Info.CREATOR",
                        "import sdk.Intent;",
                        "IToken.Stub.asInterface",
                        "import io.jbinder.Bundle;");
    }

    @Test
    void anImportedFileOfAnotherPackageIsNamed() {
        Workspace files = new Workspace(folder)
                .with("in/p/User.aidl", "package p; import q.Item.Part; parcelable User { Part part; }")
                .with("lib/q/Item.aidl", "package other; parcelable Item { parcelable Part {} }");
        Problem problem = files.onlyProblem();

        assertThat(problem.message()).isEqualTo("the file for 'q.Item.Part' declares the package 'other'");
        assertThat(problem.hint()).contains(folder.resolve("lib/q/Item.aidl").toString(), "'other.Item.Part'");
        files.write("lib/q/Item.aidl", "parcelable Item { parcelable Part {} }");
        assertThatThrownBy(
                        () -> new AidlCompiler().include(folder.resolve("lib")).link(List.of(folder.resolve("in"))))
                .hasMessageContaining("the file for 'q.Item.Part' declares no package");
    }

    @Test
    void frozenCopiesHiddenFilesAndLinksDoNotCountTwice() throws AidlException, IOException {
        Workspace files = new Workspace(folder)
                .with("p/P.aidl", "package p; parcelable P { int current; }")
                .with("p/._P.aidl", "\0\5")
                .with("aidl_api/p/1/p/P.aidl", "package p; parcelable P { int frozen; }");
        Files.createSymbolicLink(folder.resolve("p/loop"), folder);
        Files.createSymbolicLink(folder.resolve("same"), folder.resolve("p"));

        assertThat(files.generate().get("p/P.java")).contains("current");
        assertThat(new AidlCompiler()
                        .generate(List.of(folder.resolve("aidl_api/p/1")))
                        .get("p/P.java"))
                .contains("frozen");
    }

    @Test
    void theModelFindsAnInterfaceByItsNameOnTheWire() throws AidlException {
        new Workspace(folder)
                .with(
                        "p/IPlain.aidl",
                        "package p; oneway interface IPlain { void a() = 7; void b(in int[2][3] x) = 0; }")
                .with("p/IRenamed.aidl", "package p; @Descriptor(\"old name\") interface IRenamed {}")
                .with("p/IBroken.aidl", "package p; interface IBroken { const int X = 1 / 0; }");
        AidlModel model = new AidlCompiler().include(folder).link(List.of());

        Declaration plain = model.findInterface("p.IPlain").orElseThrow();
        assertThat(plain.methods()).extracting(Method::code).containsExactly(8, 1);
        assertThat(plain.methods()).allMatch(Method::oneway);
        assertThat(plain.methods().get(1).parameters().get(0).type()).hasToString("int[2][3]");
        assertThat(model.findInterface("old name").orElseThrow().symbol().qualifiedName())
                .isEqualTo("p.IRenamed");
        for (String text : List.of("p.IRenamed", "", "..", "/etc/passwd", "p/IPlain", "\0", "a.".repeat(5000))) {
            assertThat(model.findInterface(text)).isEmpty();
        }
        for (int attempt = 0; attempt < 2; attempt++) {
            assertThatThrownBy(() -> model.findInterface("p.IBroken")).hasMessageContaining("division by zero");
        }
        assertThat(model.find("p.IPlain")).contains(plain);
    }
}
