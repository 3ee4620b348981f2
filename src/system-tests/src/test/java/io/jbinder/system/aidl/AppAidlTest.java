package io.jbinder.system.aidl;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import io.jbinder.aidl.AidlCompiler;
import io.jbinder.android.AndroidFramework;
import io.jbinder.system.android.Loaded;
import io.jbinder.system.rpc.Sockets;
import io.jbinder.system.support.Launcher;
import io.jbinder.system.support.OpenFiles;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An app's AIDL and sources, as they are written for Android's own compiler, build and run on the framework's jar. */
@Tag("oracle")
class AppAidlTest {
    private static final String RUNNER = """
            package p;
            import android.os.*;
            public abstract class Runner {
                /** Behind another binder the stub is not found to be local, so the proxy is used. */
                static IBinder remote(Binder stub) {
                    return new Binder() {
                        @Override
                        protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
                            return stub.transact(code, data, reply, flags);
                        }
                    };
                }
            }
            """;

    @RegisterExtension
    final Sockets sockets = new Sockets();

    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text);
    }

    private Path generate(String release) throws Exception {
        Path java = folder.resolve("ours");
        new AidlCompiler()
                .api(AidlCompiler.Api.ANDROID)
                .framework(Loaded.jar(release))
                .compile(List.of(folder.resolve("aidl")), java);
        return java;
    }

    /** Builds the app on the generated Java, and returns what its {@code Main.run} does. */
    private Object run(String release, Path generated) throws Exception {
        write("app/p/Runner.java", RUNNER);
        Path classes = Files.createTempDirectory(folder, "classes");
        String warnings = AndroidJavac.compile(Loaded.jar(release), classes, generated, folder.resolve("app"));
        assertThat(warnings).doesNotContain(folder.resolve("ours").toString());
        try (AndroidFramework android = AndroidFramework.load(Loaded.jar(release));
                URLClassLoader app =
                        new URLClassLoader(new URL[] {classes.toUri().toURL()}, android.classLoader())) {
            return app.loadClass("p.Main").getMethod("run").invoke(null);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"12", "14", "16"})
    void frameworkTypesNeedNoImportAndCreatorsMayBeRaw(String release) throws Exception {
        write("aidl/p/Old.aidl", "package p; parcelable Old;");
        write("aidl/p/IShare.aidl", """
                package p;
                interface IShare {
                    Uri share(in Intent what, in List<Bundle> extras, in Messenger done);
                    Old[] keep(in Old one, in List<Old> many, inout Old[] both, in IShare[] others, in Location where);
                    parcelable Stability { CharSequence label; Map more; Old old; FileDescriptor[] files; }
                    Stability echo(in Stability value);
                }""");
        write("app/p/Old.java", """
                package p;
                import android.os.*;
                public class Old implements Parcelable {
                    public static final Parcelable.Creator CREATOR = new Parcelable.Creator() {
                        public Object createFromParcel(Parcel in) { return new Old(in.readInt()); }
                        public Object[] newArray(int size) { return new Old[size]; }
                    };
                    final int value;
                    Old(int value) { this.value = value; }
                    public int describeContents() { return 0; }
                    public void writeToParcel(Parcel out, int flags) { out.writeInt(value); }
                }""");
        write("app/p/Main.java", """
                package p;
                import android.content.Intent;
                import android.net.Uri;
                import android.os.*;
                import java.util.*;
                public class Main extends Runner {
                    public static Object run() throws RemoteException {
                        IShare share = IShare.Stub.asInterface(remote(new IShare.Stub() {
                            public Uri share(Intent what, List<Bundle> extras, Messenger done) {
                                return Uri.parse("shared:" + what.getAction() + extras.get(0).getInt("n") + extras.get(1) + done);
                            }
                            public Old[] keep(Old one, List<Old> many, Old[] both, IShare[] others, android.location.Location where) {
                                both[0] = new Old(both[0].value + others.length);
                                return new Old[] {one, many.get(0)};
                            }
                            public Stability echo(Stability value) { return value; }
                        }));
                        Bundle extra = new Bundle();
                        extra.putInt("n", 7);
                        Old[] both = {new Old(3)};
                        Old[] kept = share.keep(new Old(1), List.of(new Old(2)), both, new IShare[] {share}, null);
                        IShare.Stability value = new IShare.Stability();
                        value.label = "label";
                        value.more = Map.of("old", new Old(5));
                        value = share.echo(value);
                        return List.of(share.share(new Intent("GO"), Arrays.asList(extra, null), null).toString(),
                                kept[0].value, kept[1].value, both[0].value, value.label, ((Old) value.more.get("old")).value);
                    }
                }""");

        assertThat(run(release, generate(release))).isEqualTo(List.of("shared:GO7nullnull", 1, 2, 4, "label", 5));
    }

    @Test
    void aServiceAndItsClientTalkOverASocketBetweenTwoJvms() throws Exception {
        write("aidl/p/IApps.aidl", "package p; interface IApps { String setting(String key); }");
        write("app/p/Main.java", """
                package p;
                import android.os.*;
                public class Main {
                    public static Object service() {
                        return new IApps.Stub() {
                            public String setting(String key) { return key + "=" + Binder.getCallingPid(); }
                        };
                    }
                    public static Object ask(Object root) throws RemoteException {
                        return IApps.Stub.asInterface((IBinder) root).setting("caller");
                    }
                }""");
        Path classes = Files.createTempDirectory(folder, "classes");
        AndroidJavac.compile(Loaded.jar("14"), classes, generate("14"), folder.resolve("app"));
        String socket = sockets.file("apps").toString();
        List<Object> server = new ArrayList<>(Launcher.javaCommand(AppServer.class.getName()));
        server.addAll(List.of(Loaded.jar("14"), classes, socket));
        sockets.start(server).awaitLine("serving");

        try (AndroidFramework android = AndroidFramework.load(Loaded.jar("14"));
                URLClassLoader app =
                        new URLClassLoader(new URL[] {classes.toUri().toURL()}, android.classLoader());
                RpcSession session = RpcSession.builder().connect(UnixDomainSocketAddress.of(socket))) {
            Object root = android.toAndroid(session.getRootObject(), Object.class);
            assertThat(app.loadClass("p.Main").getMethod("ask", Object.class).invoke(null, root))
                    .isEqualTo("caller=" + ProcessHandle.current().pid());
        }
    }

    /** Takes a framework jar, an app's classes and a socket's path. */
    static final class AppServer {
        private AppServer() {}

        public static void main(String[] args) throws Exception {
            AndroidFramework android = AndroidFramework.load(Path.of(args[0]));
            ClassLoader app =
                    new URLClassLoader(new URL[] {Path.of(args[1]).toUri().toURL()}, android.classLoader());
            Object service = app.loadClass("p.Main").getMethod("service").invoke(null);
            RpcServer server =
                    RpcServer.builder().root(android.fromAndroid(service)).bind(UnixDomainSocketAddress.of(args[2]));
            System.out.println("serving");
            server.join();
        }
    }

    @Test
    void theSameSourcesDoTheSameOnGooglesOutput() throws Exception {
        write("aidl/p/IOlder.aidl", "package p; interface IOlder { int added(); }");
        write("aidl/p/INotes.aidl", """
                package p;
                interface INotes {
                    const int LIMIT = 3;
                    ComponentName dump(in ParcelFileDescriptor file, in String[] words);
                    void fill(out Rect bounds, out int[] sizes, inout List<String> names, CharSequence text);
                }""");
        write("app/p/Main.java", """
                package p;
                import android.content.ComponentName;
                import android.graphics.Rect;
                import android.os.*;
                import java.util.*;
                public class Main extends Runner {
                    public static Object run() throws RemoteException {
                        INotes notes = INotes.Stub.asInterface(remote(new INotes.Stub() {
                            public ComponentName dump(ParcelFileDescriptor file, String[] words) {
                                return new ComponentName("" + file, words[0] + words[1]);
                            }
                            public void fill(Rect bounds, int[] sizes, List<String> names, CharSequence text) {
                                bounds.right = sizes[1] = LIMIT;
                                names.add("" + text);
                            }
                        }));
                        Rect bounds = new Rect();
                        int[] sizes = new int[2];
                        List<String> names = new ArrayList<>(List.of("a"));
                        notes.fill(bounds, sizes, names, null);
                        return List.of(notes.dump(null, new String[] {"w", null}).flattenToString(), bounds.right, sizes[1], names,
                                IOlder.Stub.asInterface(new Binder()).added(), new IOlder.Default().added());
                    }
                }""");
        Path sdk = write(
                "framework.aidl", "parcelable android.content.ComponentName;\nparcelable android.graphics.Rect;\n");
        for (String type : List.of("INotes", "IOlder")) {
            Process aidl = new ProcessBuilder("aidl", "-p" + sdk, "-ogoogle", "aidl/p/" + type + ".aidl")
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .start();
            String output = new String(aidl.getInputStream().readAllBytes(), UTF_8);
            assertThat(aidl.waitFor()).as(output).isZero();
        }

        assertThat(run("14", generate("14")))
                .isEqualTo(run("14", folder.resolve("google")))
                .isEqualTo(List.of("null/wnull", 3, 3, List.of("a", "null"), 0, 0));
    }

    @Test
    void aServiceEnforcesPermissionsThroughAnEnforcerOrThePermissionService() throws Exception {
        write("aidl/p/IAlarm.aidl", """
                package p;
                interface IAlarm {
                    @EnforcePermission("SET_ALARM") void set();
                    @EnforcePermission(anyOf={"CAMERA", "VIBRATE"}) void ring();
                    @EnforcePermission(allOf={"VIBRATE", "CAMERA"}) void flash(in AttributionSource source);
                }""");
        write("app/p/Main.java", """
                package p;
                import android.content.AttributionSource;
                import android.os.*;
                import java.util.*;
                public class Main extends Runner {
                    static final List<String> seen = new ArrayList<>();
                    static boolean holds(String name) {
                        seen.add(name.replace("android.permission.", ""));
                        return name.endsWith("VIBRATE");
                    }
                    static class Alarm extends IAlarm.Stub {
                        Alarm() {}
                        Alarm(PermissionEnforcer enforcer) { super(enforcer); }
                        public void set() { set_enforcePermission(); }
                        public void ring() { ring_enforcePermission(); }
                        public void flash(AttributionSource source) { flash_enforcePermission(source); }
                    }
                    static void tryAll(Alarm alarm) {
                        for (Runnable call : List.<Runnable>of(alarm::set, alarm::ring, () -> alarm.flash(null))) {
                            try {
                                call.run();
                                seen.add("passed");
                            } catch (SecurityException e) {
                                seen.add("refused");
                            }
                        }
                    }
                    public static Object run() {
                        tryAll(new Alarm(new PermissionEnforcer() {
                            protected int checkPermission(String name, int pid, int uid) { return holds(name) ? 0 : 2; }
                            protected int checkPermission(String name, AttributionSource source) { return holds(name) ? 0 : 2; }
                        }));
                        Binder service = new Binder();
                        service.attachInterface(new IPermissionController.Default() {
                            public boolean checkPermission(String name, int pid, int uid) { return holds(name); }
                        }, "android.os.IPermissionController");
                        ServiceManager.initServiceCache(Map.of("permission", service));
                        tryAll(new Alarm());
                        return String.join(" ", seen);
                    }
                }""");
        String each = "com.android.alarm.permission.SET_ALARM refused CAMERA VIBRATE passed VIBRATE CAMERA refused";

        assertThat(run("14", generate("14"))).isEqualTo(each + " " + each);
    }

    @ParameterizedTest
    @ValueSource(strings = {"12", "14", "16"})
    void aCallOrReplyThatCannotBeReadLeavesNoDescriptor(String release) throws Exception {
        write("aidl/p/Bad.aidl", "package p; parcelable Bad;");
        write("aidl/p/IFiles.aidl", """
                package p;
                interface IFiles {
                    parcelable Box { ParcelFileDescriptor[] files; Bundle more; Bad last; }
                    void take(in FileDescriptor bare, in Box box);
                    Box give();
                }""");
        write("app/p/Bad.java", """
                package p;
                import android.os.*;
                public class Bad implements Parcelable {
                    public static final Creator<Bad> CREATOR = new Creator<>() {
                        public Bad createFromParcel(Parcel in) { throw new IllegalStateException("unreadable"); }
                        public Bad[] newArray(int size) { return new Bad[size]; }
                    };
                    public int describeContents() { return 0; }
                    public void writeToParcel(Parcel out, int flags) {}
                }""");
        write("app/p/Main.java", """
                package p;
                import android.os.*;
                import java.io.*;
                import java.util.*;
                public class Main extends Runner {
                    public static Object run() throws Exception {
                        List<String> failures = new ArrayList<>();
                        try (var file = ParcelFileDescriptor.open(new File("%s"), ParcelFileDescriptor.MODE_READ_ONLY)) {
                            IFiles.Box box = new IFiles.Box();
                            box.files = new ParcelFileDescriptor[] {file.dup()};
                            box.more = new Bundle();
                            box.more.putParcelable("file", file);
                            box.last = new Bad();
                            IFiles files = IFiles.Stub.asInterface(remote(new IFiles.Stub() {
                                public void take(FileDescriptor bare, IFiles.Box got) {}
                                public IFiles.Box give() { return box; }
                            }));
                            try { files.take(file.getFileDescriptor(), box); } catch (IllegalStateException e) { failures.add(e.getMessage()); }
                            try { files.give(); } catch (IllegalStateException e) { failures.add(e.getMessage()); }
                        }
                        return failures;
                    }
                }""".formatted(write("sent", "")));

        assertThat(run(release, generate(release))).isEqualTo(List.of("unreadable", "unreadable"));
        OpenFiles.awaitCount(folder.resolve("sent").toString(), 0);
    }
}
