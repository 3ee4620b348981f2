package io.jbinder.system.android;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Properties;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The parcelables that Android writes in C++, with each supported jar. */
@Tag("oracle")
class NativeParcelablesTest {
    private static final int POINTER_COUNT_AT = 4;
    private static final int ID_AT = 12;

    @ParameterizedTest(name = "Android {0}")
    @CsvSource({"11, 11", "12, 12", "13, 13", "14, 14", "15, 15", "16, 15"})
    void inputEventsHaveTheBytesOfLibinput(String release, String libinput) throws Exception {
        byte[] theirs = writtenBy(libinput);
        try (Loaded android = new Loaded(release)) {
            byte[] ours = (byte[]) android.run("Input.gestureBytes");
            Arrays.fill(ours, ID_AT, ID_AT + Integer.BYTES, (byte) 0);
            assertThat(ours).isEqualTo(theirs);
            assertThat(android.run("Input.readGesture", (Object) theirs)).isEqualTo(theirs);
            android.run("Input.motionsCanBeMovedAndSplit");
            android.run("Input.keysHaveNamesAndIds");

            assertThatThrownBy(() -> android.run("Input.readGesture", (Object) Arrays.copyOf(theirs, 200)))
                    .hasMessageStartingWith("Cannot read a MotionEvent");
            theirs[POINTER_COUNT_AT] = 17;
            assertThatThrownBy(() -> android.run("Input.readGesture", (Object) theirs))
                    .hasMessage("Cannot read a MotionEvent: it has 17 pointers and 2 samples");
        }
    }

    @ParameterizedTest(name = "Android {0}")
    @ValueSource(strings = {"11", "12", "13", "14", "15", "16"})
    void graphicsAndHandlesCross(String release) throws Exception {
        try (Loaded android = new Loaded(release)) {
            android.run("Graphics.regionsAreBanded");
            android.run("Graphics.regionsAgreeWithAGrid");
            android.run("Graphics.matricesCombineAndInvert");
            android.run("Graphics.bitmapsHaveSkiasForm");
            if (!release.equals("16")) android.run("Graphics.aLargeBitmapTakesSharedMemory");
            android.run("Graphics.audioFormatsAndAddressesAreRead");
            android.run("Carried.areReadAndSentOn");
        }
    }

    @ParameterizedTest(name = "Android {0}")
    @ValueSource(strings = {"11", "12", "13", "14", "15", "16"})
    void cursorWindowsCross(String release) throws Exception {
        try (Loaded android = new Loaded(release)) {
            android.run("Windows.haveAndroidsLayout");
            android.run("Windows.fillUpAndCross");
            android.run("Windows.convertAsCDoes");
        }
    }

    private static byte[] writtenBy(String release) throws IOException {
        Properties events = new Properties();
        try (InputStream in = NativeParcelablesTest.class.getResourceAsStream("/motion-events.properties")) {
            events.load(in);
        }
        return HexFormat.of().parseHex(events.getProperty(release));
    }
}
