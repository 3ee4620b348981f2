package io.jbinder.system.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The mock of docs/mock.md. JarSourcesTest holds these declarations against the proxy that Google generated. */
public final class LightsRecipe {
    public static final String HASH = "33fec8401b6e66bddaeff251e1a2a0f4fa0d3bee";

    private LightsRecipe() {}

    public static Recipe page() throws IOException {
        return Recipe.of("mock.md", "Fake a HAL");
    }

    /** Writes the files that the recipe names into the folder, and starts it. */
    public static Run start(Path folder, String... more) throws IOException {
        List<String> words = page().commands(1).getFirst();
        Path replies = folder.resolve(words.get(words.indexOf("--replies") + 1));
        Files.writeString(replies, page().blocks().getFirst());
        words.set(words.indexOf("--replies") + 1, replies.toString());
        Path frozen = folder.resolve(words.get(words.indexOf("--aidl") + 1));
        words.set(words.indexOf("--aidl") + 1, frozen.toString());
        Path files = Files.createDirectories(frozen.resolve("android/hardware/light"));
        Files.writeString(frozen.resolve(".hash"), HASH + "\n");
        for (String type : List.of(
                "interface ILights { void setLightState(int id, in HwLightState state); HwLight[] getLights(); }",
                "parcelable HwLight { int id; int ordinal; LightType type; }",
                "parcelable HwLightState { int color; FlashMode flashMode; int flashOnMs; int flashOffMs;"
                        + " BrightnessMode brightnessMode; }",
                "enum LightType { BACKLIGHT, KEYBOARD, BUTTONS, BATTERY, NOTIFICATIONS }",
                "enum FlashMode { NONE, TIMED, HARDWARE }",
                "enum BrightnessMode { USER, SENSOR, LOW_PERSISTENCE }")) {
            Files.writeString(
                    files.resolve(type.split(" ", -1)[1] + ".aidl"),
                    "package android.hardware.light; @VintfStability " + type);
        }
        words.addAll(List.of(more));
        return Run.of(words.toArray(String[]::new)).awaitServing();
    }
}
