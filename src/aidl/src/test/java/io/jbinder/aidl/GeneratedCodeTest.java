package io.jbinder.aidl;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GeneratedCodeTest {
    @TempDir
    Path folder;

    private static String resource(String name) throws IOException {
        try (InputStream in = GeneratedCodeTest.class.getResourceAsStream("/golden/" + name)) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    /** The file shows a reviewer what a change to the generator does. */
    @Test
    void matchesTheGoldenFile() throws Exception {
        Path input = new Workspace(folder).write("IShop.aidl", resource("IShop.aidl"));

        Map<String, String> sources = new AidlCompiler().jspecify(true).generate(List.of(input));

        assertThat(sources.get("demo/IShop.java")).isEqualTo(resource("IShop.java.txt"));
        Javac.compile(sources);
    }

    @Test
    void viewsStandForInByteArraysWithTheSameBytes() throws Exception {
        Path input = new Workspace(folder).write("IScreen.aidl", """
                package v;
                interface IScreen {
                    parcelable ByteView { int x; }
                    String show(in byte[] frame, in @nullable byte[] mask, inout byte[] plain, in byte[2] fixed, in ByteView own);
                }
                """);
        Map<String, String> sources =
                new AidlCompiler().views(true).jspecify(true).generate(List.of(input));

        assertThat(Javac.run(sources, """
                v.IScreen.Stub service = new v.IScreen.Stub() {
                    @Override
                    public String show(io.jbinder.ByteView frame, io.jbinder.ByteView mask, byte[] plain, byte[] fixed, v.IScreen.ByteView own) {
                        return frame.size() + " " + frame.segment().asByteBuffer().get(2) + " " + mask;
                    }
                };
                List<Object> seen = new ArrayList<>();
                IBinder spy = new Binder() {
                    @Override
                    protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
                        data.enforceInterface(v.IScreen.DESCRIPTOR);
                        seen.add(Arrays.toString(data.createByteArray()) + data.createByteArray());
                        return service.transact(code, data, reply, flags);
                    }
                };
                ByteView frame = ByteView.filledBy(3, view -> view.asByteBuffer().put(2, (byte) 9));
                v.IScreen screen = v.IScreen.Stub.asInterface(spy);
                seen.add(screen.show(frame, null, new byte[1], new byte[2], new v.IScreen.ByteView()));
                try {
                    screen.show(null, frame, new byte[1], new byte[2], new v.IScreen.ByteView());
                } catch (NullPointerException refused) {
                    return seen.subList(0, 2) + " " + refused.getMessage().contains("frame");
                }
                return null;
                """)).isEqualTo("[[0, 0, 9]null, 3 9 null] true");
        assertThatThrownBy(() -> new AidlCompiler()
                        .views(true)
                        .api(AidlCompiler.Api.ANDROID)
                        .generate(List.of(input)))
                .hasMessageContaining("no views");
    }

    @Test
    void needsJspecifyOnlyWhenAskedTo() throws Exception {
        Map<String, String> sources =
                new Workspace(folder).with("IShop.aidl", resource("IShop.aidl")).generate();

        assertThat(sources.get("demo/IShop.java")).doesNotContain("jspecify").contains("/* @Nullable */ Item find(");
        Javac.compile(sources);
    }

    @Test
    void commentsGoWithTheDeclarationsThatTheyDescribe() throws AidlException {
        Workspace files = new Workspace(folder).with("P.aidl", """
                /* Licence. */

                parcelable P {
                    /** Old. */ /** Doc. */ // Remark.
                    @nullable String a;
                    int b; // Trailing.
                    int c;
                    // One.
                    // Two.
                    int d;
                    // Heading.

                    int e;
                }""");

        assertThat(files.link().declarations().get(0).doc()).isEmpty();
        assertThat(files.link().declarations().get(0).fields())
                .extracting(field -> field.doc())
                .containsExactly("Doc.", "", "", "One.\nTwo.", "");
    }

    @Test
    void textStaysText() throws Exception {
        String escape = "\\" + "u";
        String text = "*/ int a; /* \" $L $T { } " + escape + "000a " + escape + "002a/ int b; \\" + escape
                + "zz \u2028 \u202e *\u0001/ \\";
        String quoted = "\"" + text.replace("\\", "\\\\").replace("\"", "\\\"") + escape + "000a" + escape + "0022\"";
        Workspace files = new Workspace(folder).with("I.aidl", """
                // TEXT
                @Descriptor(QUOTED)
                @JavaPassthrough(annotation="@Oops} class Injected {")
                interface I {
                    /** BLOCK */
                    const String S = QUOTED;
                    // TEXT
                    @EnforcePermission(anyOf={QUOTED, "B"}) void f();
                    parcelable P { String[] s = {QUOTED}; }
                }""".replace("TEXT", text)
                .replace("BLOCK", text.substring(2))
                .replace("QUOTED", quoted));
        Map<String, String> sources = new AidlCompiler().hash(text + "\n\"").generate(List.of(files.root()));

        Javac classes =
                Javac.withScript(sources, "return new HashSet<>(List.of(I.S, I.DESCRIPTOR, I.HASH, new I.P().s[0]));");

        assertThat(classes.runScript()).isEqualTo(Set.of(text + "\n\""));
        assertThat(classes.loadClass("I").getDeclaredFields()).hasSize(3);
        assertThat(sources.get("I.java")).doesNotContain("Injected", "\u202e", "\u0001");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " -> ", quoteCharacter = '`', textBlock = """
            <script>alert(1)</script> -> &lt;script&gt;alert(1)&lt;/script&gt;
            <p>A <B>b</B>,<br/> <code>c</code> -> <p>A <B>b</B>,<br/> <code>c</code>
            <pre class="x" onclick='go()'>a</pre> -> <pre>a</pre>
            <img src=x onerror=go()> <!-- a -> &lt;img src=x onerror=go()&gt; &lt;!-- a
            a List<String> if a <b and c> d -> a List&lt;String&gt; if a &lt;b and c&gt; d
            {@code List<T> {<script>}} <style> -> {@code List<T> {<script>}} &lt;style&gt;
            {@code <script> -> {@code &lt;script&gt;
            {@link I <script>} -> {@link I &lt;script&gt;}
            <a href="https://example.org/a?b=1">c</a> -> <a href="https://example.org/a?b=1">c</a>
            <a href="javascript:go()">c</a> -> &lt;a href="javascript:go()"&gt;c&lt;/a&gt;
            @param <T> any -> @param <T> any
            """)
    void javadocKeepsFormattingAndShowsOtherTagsAsText(String written, String expected) throws AidlException {
        Workspace files = new Workspace(folder).with("I.aidl", "/** " + written + " */ interface I {}");

        assertThat(files.generate().get("I.java")).contains("/**\n * " + expected + "\n */");
    }

    @ParameterizedTest
    @CsvSource({"Creator", "Creator<Own>"})
    void aHandWrittenCreatorMayBeRaw(String creator) throws Exception {
        Map<String, String> sources = new HashMap<>(new Workspace(folder)
                .with("Own.aidl", "parcelable Own;")
                .with("I.aidl", """
                        interface I {
                            parcelable All { Own one; Own[] array; Own[1][1] fixed; List<Own> list; Map<String, Own[]> map; }
                            union One { Own one; List<Own> list; }
                            List<Own> f(in All all, inout Own own, inout @nullable List<Own> list, out Own[] array);
                        }""")
                .generate());
        sources.put("Own.java", """
                import io.jbinder.*;
                @SuppressWarnings("rawtypes")
                public class Own implements Parcelable {
                    public static final TYPE CREATOR = new TYPE() {
                        public Own createFromParcel(Parcel in) { Own own = new Own(); own.readFromParcel(in); return own; }
                        public Own[] newArray(int size) { return new Own[size]; }
                    };
                    int value;
                    public void readFromParcel(Parcel in) { value = in.readInt() + 1; }
                    public void writeToParcel(Parcel out, int flags) { out.writeInt(value); }
                }""".replace("TYPE", creator));

        assertThat(Javac.run(sources, """
                I.All all = new I.All();
                all.one = new Own();
                all.array = new Own[] {all.one};
                all.fixed = new Own[][] {all.array};
                all.list = List.of(all.one);
                all.map = Map.of("k", all.array);
                all = copy(all, I.All.CREATOR);
                return "" + all.one.value + all.array[0].value + all.fixed[0][0].value + all.list.get(0).value
                        + all.map.get("k")[0].value;
                """)).isEqualTo("11111");
    }

    @Test
    void aRefusedNullNamesTheWaysToAllowIt() throws Exception {
        Map<String, String> sources = new Workspace(folder)
                .with("I.aidl", "interface I { void f(String s); }")
                .generate();

        assertThatThrownBy(() -> Javac.run(sources, """
                I.Stub.asInterface(remote(new I.Stub() { public void f(String s) {} })).f(null);
                return null;
                """))
                .cause()
                .hasMessageContainingAll("'s'", "@nullable", "--no-null-checks", "nullChecks=false");
    }

    @Test
    void everyStandardAnnotationIsAcceptedAndDeprecationWarnsOnlyTheUser() throws Exception {
        Workspace files = new Workspace(folder)
                .with("Old.aidl", "/** @deprecated gone */ enum Old { /** @deprecated too */ A }")
                .with(
                        "Raw.aidl",
                        "@JavaOnlyStableParcelable @NdkOnlyStableParcelable @RustOnlyStableParcelable parcelable Raw;")
                .with("I.aidl", """
                        @VintfStability @SensitiveData @JavaDefault @JavaDelegator @Hide @SystemApi
                        @SuppressWarnings(value={"inout-parameter"}) @JavaSuppressLint({"NewApi"}) @VersionSupport(version=1)
                        interface I {
                            @FixedSize @RustDerive(Clone=true) union U { /** @deprecated no */ Old old = Old.A; }
                            /** @deprecated use g */
                            @UnsupportedAppUsage(maxTargetSdk=30, trackingBug=170729553) @PropagateAllowBlocking
                            @PermissionManuallyEnforced @utf8InCpp String f(out Old[] old, in U.Tag[] tags);
                            @RequiresNoPermission oneway void g(in @utf8 List<@utf8InCpp String> names);
                        }""");

        Class<?> type = Javac.compile(files.generate()).loadClass("I");

        assertThat(type.getMethod("f", byte[].class, byte[].class).getAnnotation(Deprecated.class))
                .isNotNull();
    }

    @Test
    void namesThatJavaOrTheGeneratorNeedsStillWork() throws Exception {
        Workspace files = new Workspace(folder).with("I.aidl", """
                package a.native;
                interface Default {
                    const int DESCRIPTOR = 1;
                    enum Stub { class, class_ }
                    union record { int tag; int getClass; Stub final = Stub.class_; }
                    parcelable Parcel { int CREATOR; int io; record record; Parcel[] Parcelable; }
                    int transient(int data, int reply, int this, in Parcel Parcel);
                    String toString();
                    int notify(int result);
                }""");

        assertThat(Javac.run(files.generate(), """
                a.native_.Default service = a.native_.Default.Stub.asInterface(remote(new a.native_.Default.Stub() {
                    public int transient_(int a, int b, int c, a.native_.Default.Parcel p) {
                        return a + b + c + p.CREATOR_ + p.record.getFinal();
                    }
                    public String toString_() { return "text"; }
                    public int notify(int value) { return -value; }
                }));
                var parcel = new a.native_.Default.Parcel();
                parcel.CREATOR_ = 1000;
                parcel.record = a.native_.Default.record_.final_(a.native_.Default.Stub_.class__);
                return service.transient_(10, 100, 10000, parcel) + service.toString_() + service.notify(2)
                        + a.native_.Default.DESCRIPTOR;
                """)).isEqualTo("11111text-2a.native.Default");
    }

    @Test
    void twoNamesThatBothGiveWayDoNotMeet() throws Exception {
        Workspace files = new Workspace(folder)
                .with("P.aidl", "package p; @JavaOnlyImmutable parcelable P<Builder> { int a; }")
                .with("_.aidl", "package p; parcelable _ { int _; _[] more; }");

        assertThat(Javac.compile(files.generate()).classFiles()).containsKeys("p.P$Builder__", "p.__");
    }

    /** Fails when the library's Binder gains a method that the generator does not know about. */
    @Test
    void noMethodOverridesOneThatAStubInherits() throws Exception {
        Set<String> aidlTypes =
                Set.of("boolean", "int", "long", "String", "String[]", "IBinder", "ParcelFileDescriptor");
        Workspace files = new Workspace(folder);
        List<String> names = new ArrayList<>();
        for (Class<?> type :
                List.of(Class.forName("io.jbinder.Binder"), Class.forName("io.jbinder.IBinder"), Object.class)) {
            for (Method method : type.getDeclaredMethods()) {
                List<String> parameters = Stream.of(method.getParameterTypes())
                        .map(Class::getSimpleName)
                        .toList();
                if ((method.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0
                        && aidlTypes.containsAll(parameters)) {
                    String list = Stream.of(method.getParameters())
                            .map(parameter -> "in " + parameter.getType().getSimpleName() + " _" + parameter.getName())
                            .collect(joining(", "));
                    // No inherited method returns char, so javac refuses any that is overridden.
                    files.write(
                            names.size() + ".aidl",
                            "interface I" + names.size() + " { char " + method.getName() + "(" + list + "); }");
                    names.add(method.getName());
                }
            }
        }

        assertThat(names).contains("dump", "wait", "getCallingUid");
        Javac.compile(files.generate());
    }

    @Test
    void versionAndHashAreAskedForOnceAndMayBeAbsent() throws Exception {
        List<Path> versioned = List.of(new Workspace(folder).write("New.aidl", "@Descriptor(\"I\") interface New {}"));
        Map<String, String> sources =
                new HashMap<>(new AidlCompiler().version(7).hash("f00d").generate(versioned));
        sources.putAll(new AidlCompiler().generate(List.of(new Workspace(folder).write("I.aidl", "interface I {}"))));

        assertThat(Javac.run(sources, """
                List<Object> seen = new ArrayList<>();
                New current = New.Stub.asInterface(remote(new New.Stub() {
                    public boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
                        seen.add(Integer.toHexString(code));
                        return super.onTransact(code, data, reply, flags);
                    }
                }));
                New old = New.Stub.asInterface(remote(new I.Stub() {}));
                for (New each : List.of(current, current, old)) {
                    seen.add(each.getInterfaceVersion() + ":" + each.getInterfaceHash());
                }
                return seen;
                """)).isEqualTo(List.of("ffffff", "fffffe", "7:f00d", "7:f00d", "0:"));
    }

    @Test
    void nullChecksCanBeTurnedOff() throws Exception {
        new Workspace(folder).write("I.aidl", "interface I { String f(String s); }");

        assertThat(Javac.run(new AidlCompiler().nullChecks(false).jspecify(true).generate(List.of(folder)), """
                return I.Stub.asInterface(remote(new I.Stub() {
                    public String f(String s) { return "got " + s; }
                })).f(null);
                """))
                .isEqualTo("got null");
    }

    @Test
    void progressCountsEveryFileOfEachStep() throws AidlException {
        Workspace files = new Workspace(folder)
                .with("A.aidl", "enum A { X }")
                .with("B.aidl", "enum B { X }")
                .with("C.aidl", "parcelable C;");
        List<String> heard = new ArrayList<>();

        new AidlCompiler()
                .progress((step, done, total) -> heard.add(step + done + total))
                .generate(List.of(files.root()));

        assertThat(heard).containsExactly("Reading13", "Reading23", "Reading33", "Generating12", "Generating22");
    }

    @Test
    void anOutputThatCannotBeWrittenIsAnIoException() {
        Workspace files =
                new Workspace(folder).with("A.aidl", "package p; enum A { X }").with("p", "in the way");

        assertThatThrownBy(() -> new AidlCompiler().compile(List.of(files.root()), folder))
                .isInstanceOf(IOException.class)
                .hasMessageContaining(folder.resolve("p").toString());
    }

    @Test
    void anUnchangedFileKeepsItsTimeStamp() throws Exception {
        Workspace files = new Workspace(folder.resolve("in"))
                .with("A.aidl", "enum A { X }")
                .with("B.aidl", "enum B { X }");
        List<Path> written = new AidlCompiler().compile(List.of(files.root()), folder.resolve("out"));
        for (Path file : written) Files.setLastModifiedTime(file, FileTime.fromMillis(0));

        new AidlCompiler().compile(List.of(files.with("B.aidl", "enum B { Y }").root()), folder.resolve("out"));

        assertThat(Files.getLastModifiedTime(written.get(0)).toMillis()).isZero();
        assertThat(written.get(1)).content().contains("byte Y");
    }
}
