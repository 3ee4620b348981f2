package io.jbinder.android.internal.device;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.AndroidRelease;
import io.jbinder.BinderException;
import io.jbinder.WireFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which jar may be used on which device, without the device's root. */
class ReleaseCheckTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            # level | jar | spoken | set in code | stated | verdict
            33 | 13   | 13   | false |           | doubt: .* --android-root .* --android 13, JBINDER_ANDROID=13 .*
            33 | 13   | 13   | true  |           | sure
            33 | 13   | 13   | false | 13        | sure
            33 | 13   | 13   | false | ` `       | doubt: .*
            33 | 13   | 14   | false |           | refused: .* of Android 13, but D speaks Android 14.*
            30 | 11   | 10   | true  |           | refused: .* speaks Android 10.*
            34 | 14   | 14   | false |           | doubt: .* --android-root .* --android 14.*
            34 | 14   | 14   | true  | 14:vendor | sure
            34 | 14   | 14   | false | 16        | doubt: .* may not be the device's.*
            34 | 14   | 15   | true  | 15        | refused: .* of Android 14, but D speaks Android 15.*
            34 | 14   | 15q1 | false |           | refused: .* speaks Android 15q1.*
            35 | 15   | 14   | false |           | doubt: .* --android 15, .*
            35 | 15   | 14   | true  |           | doubt: .* of Android 15, but the device is set to Android 14.*
            35 | 15   | 15   | true  | 15        | sure
            35 | 15   | 15q1 | false |           | doubt: .* --android 15q1, .*
            35 | 15   | 15q2 | true  |           | sure
            35 | 15q2 | 15q2 | false |           | doubt: .* --android 15q2, .*
            35 | 15q2 | 15q1 | true  |           | refused: .* of Android 15q2, but D speaks Android 15q1.*
            32 | 12   | 12   | false |           | doubt: .* --android 12L, .*
            32 | 12   | 12   | true  |           | sure
            32 | 12   | 12   | true  | 12        | doubt: .* of Android 12L, but the device is set to Android 12\\..*
            32 | 12   | 12   | true  | 12L       | sure
            31 | 12   | 12   | true  | 12        | sure
            31 | 12   | 12   | true  | 12.1      | doubt: .* of Android 12, but the device is set to Android 12L.*
            36 | 16   | 16   | false |           | doubt: .* --android 16, .*
            36 | 16   | 16   | true  | 16        | sure
            36 | 16   | 16   | true  | 17        | doubt: .* is set to Android 17.*--android-root.*
            """)
    void onlyTheUsersWordSettlesTheCodes(
            int level, String jar, String spoken, boolean configured, String stated, String verdict) {
        ReleaseCheck check = new ReleaseCheck(level, WireFormat.parse(jar).release(), null, stated);
        AndroidRelease release = WireFormat.parse(spoken).release();
        String found;
        try {
            check.check("D", release);
            String doubt = check.doubt(release, configured);
            found = doubt == null ? "sure" : "doubt: " + doubt;
        } catch (BinderException e) {
            found = "refused: " + e.getMessage();
        }
        assertThat(found).matches(verdict);
    }
}
