package io.jbinder.system.android;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.Parcel;
import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import io.jbinder.invoke.Interfaces;
import io.jbinder.invoke.RemoteMethod;
import io.jbinder.invoke.RemoteService;
import io.jbinder.system.android.Roots.Declared;
import io.jbinder.system.cli.LightsRecipe;
import io.jbinder.system.cli.Run;
import io.jbinder.system.rpc.Link;
import io.jbinder.system.rpc.Sockets;
import io.jbinder.system.setup.Outcome;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.jf.dexlib2.Opcode;
import org.jf.dexlib2.iface.ClassDef;
import org.jf.dexlib2.iface.Method;
import org.jf.dexlib2.immutable.ImmutableMethodImplementation;
import org.jf.dexlib2.immutable.instruction.ImmutableInstruction3rc;
import org.jf.dexlib2.immutable.reference.ImmutableMethodReference;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Interfaces from a ROM's jar, from a device's dex alone, and from the framework jar for a mock. */
@Tag("oracle")
class JarSourcesTest {
    private static final String FAN = "vendor.acme.IFan";

    @RegisterExtension
    final Sockets sockets = new Sockets();

    @TempDir
    Path folder;

    private final List<String> received = new ArrayList<>();

    /** Notes the words of each request, and sends them back. */
    private final Binder fan = new Binder(FAN) {
        @Override
        protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
            if (code > LAST_CALL_TRANSACTION) return false;
            data.enforceInterface(FAN);
            int start = data.dataPosition();
            StringBuilder words = new StringBuilder("code " + code + ", flags " + (flags & FLAG_ONEWAY) + ":");
            while (data.dataAvail() > 0) words.append(' ').append(data.readInt());
            received.add(words.toString());
            reply.writeNoException();
            reply.appendFrom(data, start, data.dataSize() - start);
            return true;
        }
    };

    private Run call(String... words) {
        String address = "unix:"
                + sockets.serve(Link.UNIX, RpcServer.builder().root(fan)).address();
        return Run.of(Stream.concat(Stream.of("call", "--socket", address, "--timeout=90", "--json"), Stream.of(words))
                .toArray(String[]::new));
    }

    @Test
    void aRomsOwnParcelableComesFromASecondJar() throws Exception {
        Path sources = Files.createDirectories(folder.resolve("vendor/acme"));
        Files.writeString(sources.resolve("Curve.aidl"), "package vendor.acme; parcelable Curve;");
        Files.writeString(
                sources.resolve("IFan.aidl"),
                "package vendor.acme; import vendor.acme.Curve; interface IFan { Curve set(in Curve curve); }");
        Files.writeString(sources.resolve("Curve.java"), """
                package vendor.acme;
                import android.os.*;
                public final class Curve implements Parcelable {
                    private final int mLow, mHigh;
                    private Curve(int low, int high) { mLow = low; mHigh = high; }
                    public static final class Builder {
                        private int low, high = 100;
                        public Builder setLow(int low) { this.low = low; return this; }
                        public Builder setHigh(int high) { this.high = high; return this; }
                        public Curve build() { return new Curve(low, high); }
                    }
                    public int describeContents() { return 0; }
                    public void writeToParcel(Parcel out, int flags) { out.writeInt(mLow); out.writeInt(mHigh); }
                    public static final Creator<Curve> CREATOR = new Creator<>() {
                        public Curve createFromParcel(Parcel in) { return new Curve(in.readInt(), in.readInt()); }
                        public Curve[] newArray(int size) { return new Curve[size]; }
                    };
                }""");
        Outcome.run("aidl", "--lang=java", "-I" + folder, "-o" + folder, sources.resolve("IFan.aidl"))
                .expect(0);
        String android = Loaded.jar("14").toString();
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(
                                null,
                                null,
                                null,
                                "-g",
                                "-proc:none",
                                "-nowarn",
                                "-cp",
                                android,
                                sources + "/Curve.java",
                                sources + "/IFan.java"))
                .isZero();
        Map<String, byte[]> classes = new HashMap<>();
        try (Stream<Path> files = Files.list(sources)) {
            for (Path file : files.toList()) classes.put(folder.relativize(file).toString(), Files.readAllBytes(file));
        }
        String rom = Roots.jar(folder.resolve("rom.jar"), classes).toString();
        assertThat(call("set", "{\"low\": 20}", "--framework", android, "--framework", rom, "--android=14")
                        .succeeds())
                .isEqualTo("{\"result\":{\"mLow\":20,\"mHigh\":100}}\n");
        call("set", "{\"mLow\":20,\"mHigh\":100}", "--framework", rom, "--framework", android, "--android=14")
                .succeeds();
        assertThat(received).containsExactly("code 1, flags 0: 1 20 100", "code 1, flags 0: 1 20 100");
        Path dexOnly = Roots.jar(folder.resolve("device.jar"), Map.of("classes.dex", new byte[1]));
        assertThat(call("set", "{}", "--framework", android, "--framework", dexOnly.toString())
                        .fails(10))
                .contains("device.jar has no class files");
    }

    @Test
    void aVendorsServiceIsCalledFromTheDexAlone() throws Exception {
        Map<String, Declared> methods = Map.of(
                "setCurve", new Declared(7, "([I)[I", null),
                "spin", new Declared(8, "(IZ)V", null),
                "fill", new Declared(9, "([I)V", null),
                "name",
                        new Declared(
                                10,
                                "(Ljava/util/List;)Ljava/util/List;",
                                "(Ljava/util/List<Ljava/lang/String;>;)Ljava/util/List<Ljava/lang/String;>;"),
                "stripped", new Declared(11, "(Ljava/util/List;)V", null));
        List<ClassDef> classes = new ArrayList<>(Roots.classes(FAN, methods));
        classes.add(Roots.type(
                "Lvendor/acme/IFan$Stub$Proxy;",
                List.of(),
                List.of(
                        proxy("setCurve", methods, "readException"),
                        proxy("spin", methods, "recycle"),
                        proxy("fill", methods, "readException", "readIntArray"))));
        Roots.root(folder, 34, Roots.dex(Roots.classes("android.os.IOther", methods)));
        Roots.jar(folder.resolve("vendor/framework/acme.jar"), Map.of("classes.dex", Roots.dex(classes)));

        assertThat(call("setCurve", "[20, 0x64]", "--android-root", folder.toString())
                        .succeeds())
                .isEqualTo("{\"result\":[20,100]}\n");
        try (Interfaces dex = Interfaces.builder().root(folder).open()) {
            RemoteService service = dex.service(fan);
            service.call("spin", List.of("3", "true"));
            assertThat(service.call("name", List.of("[\"A\"]")).result()).isEqualTo(List.of("A"));
            assertThatThrownBy(() -> service.call("fill", List.of("2"))).hasMessageContaining("it has out parameters");
            assertThatThrownBy(() -> service.call("stripped", List.of("[]")))
                    .hasMessageContaining("what its list or map holds");
            assertThat(dex.method(FAN, 8))
                    .isEqualTo(new RemoteMethod("spin", 8, "oneway void spin(int arg0, boolean arg1)", true));
        }
        assertThat(received)
                .containsExactly("code 7, flags 0: 2 20 100", "code 8, flags 1: 3 1", "code 10, flags 0: 1 1 65");
    }

    private static Method proxy(String name, Map<String, Declared> methods, String... calls) {
        var steps = Stream.of(calls)
                .map(call -> new ImmutableInstruction3rc(
                        Opcode.INVOKE_VIRTUAL_RANGE,
                        0,
                        1,
                        new ImmutableMethodReference("Landroid/os/Parcel;", call, List.of(), "V")))
                .toList();
        return Roots.method(
                "Lvendor/acme/IFan$Stub$Proxy;",
                name,
                methods.get(name),
                new ImmutableMethodImplementation(4, steps, null, null));
    }

    @Test
    void googlesProxyUsesTheMockOfTheManual() throws Exception {
        Run mock = LightsRecipe.start(folder, "--socket=unix:" + sockets.file("lights"), "--count=4");
        assertThat(useLights()).isEqualTo("1 4 1 " + LightsRecipe.HASH);
        assertThat(mock.succeeds()).contains(LightsRecipe.page().blocks().get(2));
    }

    @Test
    void aMockMayComeFromTheJar() throws Exception {
        Path replies = Files.writeString(
                folder.resolve("r.json"), "{\"getLights\": {\"result\": [{\"id\": 6, \"type\": 3}]}}");
        Run mock = Run.of(
                        "mock",
                        "android.hardware.light.ILights",
                        "--framework=" + Loaded.jar("14"),
                        "--replies=" + replies,
                        "--socket=unix:" + sockets.file("lights"),
                        "--count=4")
                .awaitServing();
        assertThat(useLights()).isEqualTo("6 3 1 " + LightsRecipe.HASH);
        assertThat(mock.succeeds()).contains("\"arguments\":{\"id\":6,\"state\":{\"color\":-16711936,\"flashMode\":1,");
    }

    private Object useLights() throws Exception {
        try (Loaded android = new Loaded("14");
                RpcSession session = RpcSession.builder()
                        .format(android.format())
                        .connect(UnixDomainSocketAddress.of(sockets.file("lights")))) {
            return android.run("Desk.useLights", android.framework.toAndroid(session.getRootObject(), Object.class));
        }
    }
}
