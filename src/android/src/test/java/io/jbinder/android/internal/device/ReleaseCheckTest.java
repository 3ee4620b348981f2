package io.jbinder.android.internal.device;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.BinderException;
import io.jbinder.WireFormat;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which jar may be used on which device, without the device's root. */
class ReleaseCheckTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            # level | jar | spoken | stated | service | verdict
            33 | 13   | 13   |           |                        | sure
            33 | 13   | 14   |           |                        | refused: .* of Android 13, but D speaks Android 14.*
            30 | 11   | 10   |           |                        | refused: .* speaks Android 10.*
            34 | 14   | 14   |           |                        | guess: .* may be Android 14 or the first release of 15.*
            34 | 14   | 14   |           | security_state         | guess: .*
            34 | 14   | 14   |           | tare                   | sure
            34 | 14   | 14   | 14:vendor |                        | sure
            34 | 14   | 14   | 16        |                        | guess: .*
            34 | 14   | 14   |           | on_device_intelligence | refused: .* 'on_device_intelligence' of Android 15.*
            34 | 14   | 14   | 14        | profiling_service      | refused: .* 'profiling_service' of Android 15.*
            34 | 14   | 15   | 15        |                        | refused: .* of Android 14, but D speaks Android 15.*
            34 | 14   | 15q1 |           |                        | refused: .* speaks Android 15q1.*
            35 | 15   | 14   |           |                        | refused: .* of Android 15, but D may be Android 14.*--android 15.*
            35 | 15   | 14   |           | tare                   | refused: .* 'tare' of Android 14.*
            35 | 15   | 14   | 14        |                        | refused: .* is set to Android 14.*
            35 | 15   | 14   |           | on_device_intelligence | sure
            35 | 15   | 15   | 15        |                        | sure
            35 | 15   | 15   | 15        | tare                   | refused: .*
            35 | 15   | 15q1 |           |                        | guess: .* is Android 15q1, a later build.*
            35 | 15   | 15q2 |           |                        | guess: .* is Android 15q2, a later build.*
            35 | 15q2 | 15q2 |           |                        | sure
            35 | 15q2 | 15q1 |           |                        | refused: .* of Android 15q2, but D speaks Android 15q1.*
            32 | 12   | 12   |           |                        | guess: .* Android 12L jar.* may be Android 12 or 12L.*
            32 | 12   | 12   | 12        |                        | guess: .*
            32 | 12   | 12   | 12L       |                        | sure
            31 | 12   | 12   | 12        |                        | sure
            31 | 12   | 12   | 12.1      |                        | refused: .* of Android 12, but D is set to Android 12L.*
            36 | 16   | 16   |           |                        | guess: .* may be Android 16 or a later one.*
            36 | 16   | 16   | 16        |                        | sure
            36 | 16   | 16   | 17        |                        | refused: .* is set to Android 17.*--android-root.*
            """)
    void theEvidenceDecides(int level, String jar, String spoken, String stated, String service, String verdict) {
        ReleaseCheck check = new ReleaseCheck(level, WireFormat.parse(jar).release(), null, stated);
        List<String> services = service == null ? List.of("power") : List.of("power", service);
        String found;
        try {
            String warning = check.check("D", WireFormat.parse(spoken).release(), () -> services);
            found = warning == null ? "sure" : "guess: " + warning;
        } catch (BinderException e) {
            found = "refused: " + e.getMessage();
        }
        assertThat(found).matches(verdict);
    }
}
