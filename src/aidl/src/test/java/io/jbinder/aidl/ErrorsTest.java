package io.jbinder.aidl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ErrorsTest {
    @TempDir
    Path folder;

    @Test
    void oneRunReportsEveryFaultAndWritesNothing() {
        Workspace files = new Workspace(folder.resolve("in"))
                .with("demo/Good.aidl", "package demo; parcelable Good {}")
                .with("demo/IShop.aidl", """
                        package demo;
                        import other.Basket;
                        interface IShop {
                        \tStrng name();
                            void buy(in Basket basket, int[] amounts)
                            void sell(int);
                            oneway int price();
                        }
                        """)
                .with("demo/Item.aidl", "package demo;\nparcelable Item { int size = 1 / 0; }");
        Path output = folder.resolve("out");

        assertThatThrownBy(() -> new AidlCompiler().compile(List.of(files.root()), output))
                .isInstanceOf(AidlException.class)
                .hasMessage("""
                        @/demo/IShop.aidl:2:8: error: cannot find the imported type 'other.Basket'
                          import other.Basket;
                                 ^
                          hint: add the folder that holds other/Basket.aidl as an include folder
                        @/demo/IShop.aidl:4:2: error: unknown type 'Strng'
                              Strng name();
                              ^
                          hint: did you mean 'String'?
                        @/demo/IShop.aidl:5:32: error: 'amounts' needs a direction
                              void buy(in Basket basket, int[] amounts)
                                                         ^
                          hint: write one of [in, out, inout] in front of the type
                        @/demo/IShop.aidl:5:46: error: expected ';'
                              void buy(in Basket basket, int[] amounts)
                                                                       ^
                          hint: end the statement with a semicolon
                        @/demo/IShop.aidl:6:18: error: expected a name, found ')'
                              void sell(int);
                                           ^
                          hint: write a type and then a name
                        @/demo/IShop.aidl:7:12: error: the oneway method 'price' cannot return a value
                              oneway int price();
                                     ^
                          hint: make it void, or pass a callback interface
                        @/demo/Item.aidl:2:32: error: division by zero
                          parcelable Item { int size = 1 / 0; }
                                                         ^
                          hint: change the divisor
                        7 errors""".replace("@", files.root().toString()));
        assertThat(output).doesNotExist();
    }

    /** The tilde marks where the caret must be. */
    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            interface I { void f(int a~; void g(); }                 | expected ')', found ';'
            interface I { void f() ~throws X; }                      | found 'throws'
            interface I ~extends J { void f(); }                     | found 'extends'
            interface I { void f(int ~in); }                         | expected a name, found 'in'
            interface I { void f();~                                 | expected '}'
            interface I { void f(~                                   | but the file ends
            interface I { void f(); } ~}                             | expected a declaration, found '}'
            ~public interface I { void f(); }                        | expected a declaration, found 'public'
            interface I { ~# void f(); }                             | unexpected character '#'
            interface I { ~/* void f(); }                            | this comment is never closed
            interface I { const String S = ~"abc; }                  | this string is never closed
            interface I { const int X = ~; }                         | expected a value, found ';'
            interface I { const int X = 8 ~> > 1; }                  | expected a value after '>'
            enum E { A ~B }                                          | found 'B'
            enum E { ~}                                              | expected a name
            interface I {} ~package p;                               | a package is not allowed here
            interface I { int ~x; }                                  | is a field, which an interface cannot have
            parcelable P { void ~f(); }                              | is a method, which only an interface can have
            interface I { void f(); void ~f(int a); }                | there is already a method 'f'
            interface I { void f(int a, int ~a); }                   | there is already a parameter 'a'
            parcelable P { int a; const int ~a = 1; }                | there is already a member 'a'
            enum E { A, ~A }                                         | there is already a member 'A'
            parcelable P { enum E { A } enum ~E { B } }              | 'P.E' is already declared
            parcelable P { parcelable ~P {} }                        | has the name of a type around it
            parcelable P { parcelable ~Q; }                          | cannot be nested
            parcelable ~a.P {}                                       | its name cannot be dotted
            parcelable ~String {}                                    | the name of a built-in type
            interface I { void f() = 1; void ~g(); }                 | 'g' has no id
            interface I { void f() = 1; void g() = ~1; }             | the id 1 is already that of 'f'
            interface I { void f() = ~16777115; }                    | out of range
            interface I { void f(out ~String s); }                   | cannot be out
            interface I { void f(out ~ParcelFileDescriptor d); }     | cannot be out
            oneway interface I { void f(inout int[] ~a); }           | a oneway method has no reply
            interface I { void f(~void v); }                         | only a method's result can be void
            interface I { ~ParcelableHolder f(); }                   | can only be a field
            interface I { @nullable ~int f(); }                      | 'int' cannot be @nullable
            interface I { ~List<int> f(); }                          | a List cannot hold 'int'
            interface I { ~List<String>[] f(); }                     | an array cannot hold 'List<String>'
            interface I { ~Map<int, String> f(); }                   | the keys of a Map must be strings
            interface I { ~List<String, String> f(); }               | takes 1 type arguments, not 2
            interface I { int[2]~[] f(); }                           | needs a fixed length in every dimension
            interface I { int[~-1] f(); }                            | cannot have -1 elements
            interface I { ~short f(); }                              | unknown type 'short'
            interface I { const ~IBinder B = 1; }                    | a constant cannot be of type 'IBinder'
            parcelable P<T> { ~T value; }                            | unknown type 'T'
            parcelable P { int[2] a = ~{1}; }                        | an array of 1 is not a value of type 'int[2]'
            parcelable P { enum E { A } E e = ~0; }                  | 0 is not a value of type 'P.E'
            parcelable P { enum E { A } enum F { A } E e = ~F.A; }   | F.A is not a value of type 'P.E'
            union ~U {}                                              | has no members
            union U { ParcelableHolder ~h; }                         | a union cannot have a ParcelableHolder
            @JavaOnlyImmutable parcelable P { parcelable Q {} Q ~q; } | 'q' is mutable
            @Backing(type="short") enum ~E { A }                     | cannot be backed by 'short'
            ~@Backing enum E { A }                                   | needs an argument
            ~@Backing(type="int") parcelable P {}                    | '@Backing' is not allowed here
            @JavaDerive(~hash=true) parcelable P {}                  | has no parameter 'hash'
            @Descriptor(~1) interface I {}                           | 1 is not a value of type 'String'
            interface I { ~@EnforcePermision("A") void f(); }        | unknown annotation '@EnforcePermision'
            interface I { ~@EnforcePermission void f(); }            | takes exactly one argument
            interface I { ~@EnforcePermission(anyOf={}) void f(); }  | names no permission
            interface I { void f(~@EnforcePermission("A") int a); }  | is not allowed here
            """)
    void oneFaultIsReportedOnceAndInItsPlace(String source, String message) {
        Problem problem =
                new Workspace(folder).with("I.aidl", source.replace("~", "")).onlyProblem();

        assertThat(problem.message()).contains(message);
        assertThat(problem.column()).isEqualTo(source.indexOf('~') + 1);
        assertThat(problem.hint()).isNotBlank();
    }

    @Test
    void aBrokenFileCausesNoFaultsInItsUsers() {
        Workspace files = new Workspace(folder)
                .with("p/Kind.aidl", "package p; enum Kind { A B }")
                .with("q/I.aidl", "package q; import p.Kind; interface I { Kind f(); }");

        assertThat(files.onlyProblem().file()).hasFileName("Kind.aidl");
    }

    @Test
    void aMissingImportIsSuggested() {
        Workspace files = new Workspace(folder)
                .with("p/Item.aidl", "package p; parcelable Item {}")
                .with("q/I.aidl", "package q; interface I { Item f(); }");

        assertThat(files.onlyProblem().hint()).startsWith("did you mean 'p.Item'?");
    }

    @Test
    void twoFilesCannotDeclareOneType() {
        Workspace files =
                new Workspace(folder).with("a/P.aidl", "parcelable P {}").with("b/P.aidl", "parcelable P {}");

        assertThat(files.onlyProblem().message()).contains("is already declared at " + folder.resolve("a/P.aidl:1"));
    }

    @Test
    void missingEmptyAndBinaryFilesAreNamed() {
        Workspace files = new Workspace(folder);
        List<Path> inputs = List.of(
                folder.resolve("A.aidl"),
                files.write("B.aidl", "// nothing"),
                files.write("C.aidl", new byte[] {'P', 'K', 3, 4, 0, 0, 1}));

        assertThatThrownBy(() -> new AidlCompiler().include(folder.resolve("D")).link(inputs))
                .hasMessageContaining("A.aidl: error: cannot read it: no such file")
                .hasMessageContaining("B.aidl: error: the file declares nothing")
                .hasMessageContaining("C.aidl:1:5: error: this is not a text file")
                .hasMessageContaining("D: error: cannot read it")
                .hasMessageEndingWith("4 errors");
    }

    @Test
    void theReportHoldsNothingThatATerminalActsOn() {
        String hostile = "\u001b[2J\u202e\u009b";
        Workspace files = new Workspace(folder).with("I.aidl", "@Backing(type=\"" + hostile + "\\n\") enum E { A }");

        assertThat(files.failure().getMessage())
                .contains("cannot be backed by '?[2J???'")
                .doesNotContain("\u001b", "\u202e", "\u009b");
    }

    @Test
    void aLongLineIsCutAroundTheCaret() {
        String padding = " ".repeat(10_000);
        Problem problem = new Workspace(folder)
                .with("I.aidl", "interface I {" + padding + "Nope f();" + padding + "}")
                .onlyProblem();

        List<String> lines = problem.excerpt().lines().toList();
        assertThat(problem.column()).isEqualTo(10_014);
        assertThat(lines.get(0)).hasSizeLessThan(200);
        assertThat(lines.get(1).indexOf('^')).isEqualTo(lines.get(0).indexOf("Nope"));
    }

    @Test
    void aReportShowsAHundredErrorsAndCountsTheRest() {
        AidlException failure = new Workspace(folder)
                .with("P.aidl", "parcelable P {\n" + "int;\n".repeat(250) + "}")
                .failure();

        assertThat(failure.problems()).hasSize(250);
        assertThat(failure.getMessage().lines().filter(line -> line.contains(": error: ")))
                .hasSize(100);
        assertThat(failure).hasMessageEndingWith("... and 150 more\n250 errors");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            List<Integer>; 'int[]'; int[]
            List<java.lang.Long>; 'long[]'; long[]
            List<Character>; 'char[]'; char[]
            Map<String, Boolean>; raw 'Map'; Map
            Double; use 'double'; double
            """)
    void theHintForABoxedTypeLeadsToOneThatCompiles(String written, String hint, String mended) throws AidlException {
        Workspace files = new Workspace(folder).with("P.aidl", "parcelable P { " + written + " x; }");

        assertThat(files.onlyProblem().hint()).contains(hint);
        assertThat(files.with("P.aidl", "parcelable P { " + mended + " x; }").generate())
                .containsKey("P.java");
    }
}
