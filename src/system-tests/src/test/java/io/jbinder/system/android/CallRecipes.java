package io.jbinder.system.android;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.system.cli.Recipe;
import io.jbinder.system.cli.Run;
import io.jbinder.system.support.Wait;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The recipes of docs/calling.md, as they stand there, against Android 14's stubs. */
abstract class CallRecipes {
    static final BlockingQueue<String> seen = new LinkedBlockingQueue<>();

    /** What takes the place of a service's name. */
    abstract List<String> reach(String service);

    @BeforeEach
    void forget() {
        seen.clear();
    }

    private static List<List<String>> recipe(String heading) throws IOException {
        return Recipe.of("calling.md", heading).commands(0);
    }

    private Run start(List<String> command, String... more) throws IOException {
        List<String> words = new ArrayList<>(command);
        words.set(words.indexOf("android-all.jar"), Loaded.jar("14").toString());
        words.addAll(1, reach(words.remove(1)));
        words.add("--timeout=" + Wait.PATIENCE.toSeconds());
        words.addAll(List.of(more));
        return Run.of(words.toArray(String[]::new));
    }

    @Test
    void aPosition() throws IOException {
        for (List<String> command : recipe("Set a position")) start(command).succeeds();
        assertThat(seen)
                .containsExactly(
                        "addTestProvider 1",
                        "setTestProviderEnabled true",
                        "setTestProviderLocation gps 12.5,-70.0 complete: true");
    }

    @Test
    void theClipboardBothWaysWithAListener() throws Exception {
        Run listener = start(recipe("Hear events").getFirst(), "--count=1");
        assertThat(seen.poll(2 * Wait.PATIENCE.toSeconds(), SECONDS))
                .as(listener.err())
                .isEqualTo("addPrimaryClipChangedListener");
        List<List<String>> clipboard = recipe("Set and read the clipboard");
        start(clipboard.get(0)).succeeds();
        assertThat(seen).containsExactly("setPrimaryClip text/plain Copied on Linux");
        assertThat(listener.succeeds())
                .isEqualTo(Recipe.of("calling.md", "Hear events").blocks().get(1));
        String printed = start(clipboard.get(1)).succeeds();
        assertThat(Run.parse(printed).at("/mItems/0/mText").asText()).isEqualTo("Copied on Linux");

        seen.clear();
        clipboard.get(0).set(3, printed);
        start(clipboard.get(0)).succeeds();
        assertThat(seen).containsExactly("setPrimaryClip text/plain Copied on Linux");
    }

    @Test
    void anEventWithParcelablesThatComesBeforeTheReply() throws IOException {
        String line = "call location registerLocationListener gps {\"intervalMillis\":500} new a null a"
                + " --follow --count=1 --framework android-all.jar --android 14";
        assertThat(start(List.of(line.split(" ", -1)))
                        .json()
                        .at("/arguments/locations/0/mLatitudeDegrees")
                        .asDouble())
                .isEqualTo(12.5);
        assertThat(seen).containsExactly("registerLocationListener 500");
    }
}
