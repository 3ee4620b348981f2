package io.jbinder.system.android;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.cli.Main;
import io.jbinder.system.cli.Recipe;
import io.jbinder.system.support.Lab;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The recipes of docs/android.md, as they stand there, against Android 14's stubs and its servicemanager. */
class RecipesTest {
    private static final Path ROOT = Path.of(System.getProperty("jbinder.root", ""));

    @RegisterExtension
    static final Lab lab = new Lab();

    private static final BlockingQueue<String> seen = new LinkedBlockingQueue<>();
    private static Loaded android;

    @BeforeAll
    static void serve() throws Exception {
        lab.androidManager("a14");
        android = new Loaded("14");
        // A process apart from the services', so that its calls cross the driver.
        android.framework.attach(lab.open(ProcessState.builder().format(android.format())));
        ProcessState server = lab.open();
        server.startThreadPool();
        ((Map<?, ?>) android.run("Recipes.services", (Consumer<String>) seen::add))
                .forEach((name, stub) -> server.serviceManager().addService((String) name, (IBinder) stub));
    }

    @BeforeEach
    void forget() {
        seen.clear();
    }

    @AfterAll
    static void close() throws IOException {
        android.close();
    }

    @Test
    void aKey() throws IOException {
        assertThat(run("Press a key")).isEqualToIgnoringWhitespace("true");
        assertThat(seen)
                .containsExactly(
                        "injectInputEvent ACTION_DOWN KEYCODE_HOME in mode 0",
                        "injectInputEvent ACTION_UP KEYCODE_HOME in mode 0");
    }

    @Test
    void aTap() throws IOException {
        assertThat(run("Tap the screen")).isEqualToIgnoringWhitespace("true");
        assertThat(seen)
                .containsExactly(
                        "injectInputEvent ACTION_DOWN 540.0,960.0 from 0x1002 in mode 0",
                        "injectInputEvent ACTION_UP 540.0,960.0 from 0x1002 in mode 0");
    }

    @Test
    void theClipboard() throws IOException {
        assertThat(new ObjectMapper()
                        .readTree(run("Read the clipboard"))
                        .at("/mItems/0/mText")
                        .asText())
                .isEqualTo("Copied on Android");
        assertThat(seen).containsExactly("getPrimaryClip [com.android.shell, null, 0, 0]");
    }

    @Test
    void anAppsService() throws Exception {
        Path source =
                ROOT.resolve("src/system-tests/src/test/java/" + Loaded.INSIDE.replace('.', '/') + "Recipes.java");
        assertThat(Files.readString(source))
                .contains("{\n" + recipe("Call an app's service").indent(8) + "    }");
        android.run("Recipes.callAnApp");
        assertThat(seen.poll()).isEqualTo("peekService com.example.notes/.SyncService");
        assertThat(seen.poll(60, SECONDS)).isEqualTo("message 7");
    }

    /** The first block of code under a heading. */
    private static String recipe(String heading) throws IOException {
        return Recipe.of("android.md", heading).blocks().getFirst();
    }

    private static String run(String heading) throws IOException {
        return run(words(heading), "--device", lab.device().toString());
    }

    static List<String> words(String heading) throws IOException {
        List<String> words = Recipe.of("android.md", heading).commands(0).getFirst();
        words.set(words.indexOf("android-all.jar"), Loaded.jar("14").toString());
        return words;
    }

    static String run(List<String> command, String... where) {
        List<String> words = new ArrayList<>(command);
        words.addAll(1, List.of("--timeout", "90"));
        words.addAll(1, List.of(where));
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int exit = Main.run(words.toArray(String[]::new), InputStream.nullInputStream(), out, err);
        assertThat(exit).as("%s%s", out.toString(UTF_8), err.toString(UTF_8)).isZero();
        return out.toString(UTF_8);
    }
}
