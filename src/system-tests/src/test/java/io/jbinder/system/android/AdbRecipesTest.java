package io.jbinder.system.android;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.adb.AdbDevice;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.StandInPhone;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import org.jf.dexlib2.iface.ClassDef;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The recipes of docs/android.md through adb, with no release named, so that the codes must come from the phone. */
@Tag("adb")
@Tag("slow")
class AdbRecipesTest {
    private static final String POWER = "android.os.IPowerManager";
    private static final int SHIFT = 100;

    @RegisterExtension
    static final Lab lab = new Lab();

    private static final BlockingQueue<String> seen = new LinkedBlockingQueue<>();
    private static Loaded android;
    private static int isInteractive;

    @BeforeAll
    static void serve() throws Exception {
        lab.androidManager("a14");
        StandInPhone.plugIn(lab);
        Map<String, Roots.Declared> power = Roots.renumbered("14", POWER, code -> code + SHIFT);
        isInteractive = power.get("isInteractive").code();
        List<ClassDef> classes = new ArrayList<>(Roots.classes(POWER, power));
        for (String type : List.of(
                "android.hardware.input.IInputManager",
                "android.content.IClipboard",
                "android.app.IActivityManager",
                "android.os.IMessenger")) {
            classes.addAll(Roots.classes(type, Roots.methods("14", type)));
        }

        android = new Loaded("14");
        ProcessState server = lab.open(ProcessState.builder().format(android.format()));
        android.framework.attach(server);
        // Only now, or the line above would take this guest for a container. The file ends with the guest.
        Roots.jar(Path.of("/system/framework/framework.jar"), Map.of("classes.dex", Roots.dex(classes)));
        server.startThreadPool();
        ((Map<?, ?>) android.run("Recipes.services", (Consumer<String>) seen::add))
                .forEach((name, stub) -> server.serviceManager().addService((String) name, (IBinder) stub));
        server.serviceManager().addService("power", new Binder(POWER) {
            @Override
            protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
                if (code != isInteractive) return super.onTransact(code, data, reply, flags);
                reply.writeNoException();
                reply.writeBoolean(true);
                return true;
            }
        });
    }

    @BeforeEach
    void forget() {
        seen.clear();
    }

    @AfterAll
    static void close() throws IOException {
        android.close();
        StandInPhone.awaitNoAgent();
    }

    private static String recipe(String heading) throws IOException {
        List<String> words = RecipesTest.words(heading);
        assertThat(words.subList(words.size() - 2, words.size())).containsExactly("--android", "14");
        return RecipesTest.run(words.subList(0, words.size() - 2), "--adb");
    }

    @Test
    void aKey() throws IOException {
        assertThat(recipe("Press a key")).isEqualToIgnoringWhitespace("true");
        assertThat(seen).hasSize(2).allMatch(line -> line.contains("KEYCODE_HOME"));
    }

    @Test
    void aTap() throws IOException {
        assertThat(recipe("Tap the screen")).isEqualToIgnoringWhitespace("true");
        assertThat(seen).hasSize(2).allMatch(line -> line.contains("540.0,960.0"));
    }

    @Test
    void theClipboard() throws IOException {
        assertThat(recipe("Read the clipboard")).contains("Copied on Android");
    }

    @Test
    void anAppsService() throws Exception {
        try (AdbDevice phone = AdbDevice.open();
                Loaded client = new Loaded("14")) {
            client.framework.attach(phone);
            client.run("Recipes.callAnApp");
        }
        assertThat(seen.poll()).isEqualTo("peekService com.example.notes/.SyncService");
        assertThat(seen.poll(60, SECONDS)).isEqualTo("message 7");
    }

    @Test
    void theCodesAreThePhonesOwn() throws IOException {
        List<String> call = List.of(
                "call",
                "power",
                "isInteractive",
                "--framework",
                Loaded.jar("14").toString());
        assertThat(RecipesTest.run(call, "--adb")).isEqualToIgnoringWhitespace("true");
        assertThat(RecipesTest.run(List.of("describe", POWER), "--adb"))
                .containsPattern(" " + isInteractive + " +boolean isInteractive");
    }

    @Test
    void theDoctorChecksEachStep() {
        assertThat(RecipesTest.run(List.of("doctor"), "--adb").lines().map(line -> line.split(" +", 3)))
                .allMatch(words -> words[0].equals("ok"))
                .extracting(words -> words[1])
                .containsExactly(
                        "adb", "device", "push", "agent", "manager", "release", "call", "callback", "stream", "codes");
    }
}
