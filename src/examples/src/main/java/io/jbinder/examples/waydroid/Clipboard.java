package io.jbinder.examples.waydroid;

import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps the text in memory, where a desktop's daemon would run wl-copy and wl-paste. */
final class Clipboard extends IClipboard.Stub {
    private final Consumer<String> screen;
    private volatile String text = "";

    Clipboard(Consumer<String> screen) {
        this.screen = screen;
    }

    @Override
    public void sendClipboardData(@Nullable String copied) {
        String fresh = Objects.requireNonNullElse(copied, "");
        text = fresh;
        screen.accept("clipboard: " + fresh.length() + " characters");
    }

    @Override
    public String getClipboardData() {
        return text;
    }
}
