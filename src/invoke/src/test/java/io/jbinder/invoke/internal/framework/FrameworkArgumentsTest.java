package io.jbinder.invoke.internal.framework;

import static io.jbinder.invoke.FrameworkDecodeTest.JAR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.jbinder.Binder;
import io.jbinder.Bundle;
import io.jbinder.Parcel;
import io.jbinder.android.internal.Framework;
import io.jbinder.android.internal.FrameworkLoader;
import io.jbinder.invoke.Interfaces;
import io.jbinder.invoke.RemoteMethod;
import io.jbinder.invoke.internal.json.Argument;
import io.jbinder.invoke.internal.json.BinderSource;
import io.jbinder.invoke.internal.json.JsonValues;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Command-line words as Android 14's objects, and those as plain data. */
@Tag("oracle")
class FrameworkArgumentsTest {
    private static FrameworkLoader loader;

    @BeforeAll
    static void load() throws IOException {
        loader = FrameworkLoader.open(JAR);
    }

    private static Object parse(String word, String type) throws Exception {
        Class<?> expected = Class.forName(type, false, loader);
        Object value = new FrameworkArguments(
                        Framework.of(loader), new BinderSource(_ -> null, _ -> new Binder(), false))
                .convert(
                        Argument.parse("x", word, expected == String.class ? Argument.Form.TEXT : Argument.Form.JSON),
                        expected);
        assertThat(value == null || expected.isInstance(value)).isTrue();
        return value;
    }

    private static Object plain(Object value) {
        return JsonValues.of(value, new FrameworkResults(Framework.of(loader)));
    }

    private static JsonNode json(Object value) {
        return new ObjectMapper().valueToTree(plain(value));
    }

    @AfterAll
    static void close() throws IOException {
        loader.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            java.lang.String               | 007                        | "007"
            java.lang.String               | null                       | null
            java.lang.String               | "\\"ssid\\""               | "\\"ssid\\""
            [B                             | [-128,255]                 | [-128,-1]
            java.lang.Float                | NaN                        | "NaN"
            android.os.Bundle              | {"s":["a",null],"n":null}  | {"n":null,"s":["a",null]}
            java.lang.Long                 | 9007199254740993           | 9007199254740993
            [Ljava.lang.String;            | ["a",null]                 | ["a",null]
            java.util.Map                  | {"a":[1,2.5]}              | {"a":[1,2.5]}
            android.content.ComponentName  | a.b/a.b.Main               | "a.b/.Main"
            android.content.ComponentName  | ["a.b","c.D"]              | "a.b/c.D"
            android.net.Uri                | content://notes/1          | "content://notes/1"
            android.os.UserHandle          | 10                         | "UserHandle{10}"
            android.graphics.Rect          | [1,2,3,4]                  | {"left":1,"top":2,"right":3,"bottom":4}
            android.graphics.Point         | {"y":5}                    | {"x":0,"y":5}
            android.os.Bundle              | {"b":{"l":[1,4e9]},"a":"x"} | {"a":"x","b":{"l":[1.0,4.0E9]}}
            android.content.Intent         | intent:#Intent;action=a.GO;l.n=1;end | {"uri":"intent:#Intent;action=a.GO;l.n=1;end","extras":{"n":1,"(types)":{"n":"long"}}}
            android.content.Intent         | intent:#Intent;action=a.GO;i.n=1;end | {"uri":"intent:#Intent;action=a.GO;i.n=1;end","extras":{"n":1}}
            """)
    void aWordBecomesAnObjectAndThenData(String type, String word, String json) throws Exception {
        assertThat(new ObjectMapper().writeValueAsString(plain(parse(word, type))))
                .isEqualTo(json);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            java.lang.Integer              | 4294967296      | expected a whole number from -2147483648 to 4294967295, found 4294967296
            java.lang.Integer              | 1.5             | expected a whole number
            java.lang.Boolean              | yes             | expected true or false
            [I                             | [1,null]        | x[1]: expected a whole number from -2147483648 to 4294967295, found null
            [I                             | [1              | bad JSON
            android.content.ComponentName  | a.b             | expected PACKAGE/CLASS
            android.graphics.Point         | {"z":1}         | Point has no field 'z'; it has [x, y]
            android.location.Location      | {"lattitude":1} | Location has no field 'lattitude'; it has [accuracy,
            android.location.Location      | {"latitude":"north"} | x.latitude: expected a number
            android.graphics.Point         | [1,2,3]         | Point has no public constructor that takes [1,2,3]
            android.os.Bundle              | {"a":1,"a":2}   | Duplicate field 'a'
            android.os.Bundle              | {"a":1,"(types)":{"b":"long"}} | the bundle has no such key
            android.os.Bundle              | {"a":"/","(types)":{"a":"java.io.File"}} | 'java.io.File' is no primitive, String or bundle
            android.os.Bundle              | {"a":[1,""],"(types)":{"a":"List<?>"}} | its items have no one type
            android.os.PersistableBundle   | {"a":1,"(types)":{"a":"float"}} | a PersistableBundle cannot hold a Float
            android.os.Bundle              | {"a":[[1]]}     | x.a[0]: expected a number
            android.os.Bundle              | {"a":{"binder":null}} | x.a: {"binder":null} only stands for a value
            java.lang.Float                | 1e39            | expected a number that fits a float
            android.os.IBinder             | @absent         | there is no service absent
            android.view.InputEvent        | {"x":1}         | expected a key or a touch
            android.view.InputEvent        | {"key":"HOEM","action":0} | x.key: expected a number or the name of one of KeyEvent's KEYCODE_
            android.view.KeyEvent          | {"key":3,"x":1} | KeyEvent has no field 'x'
            android.view.KeyEvent          | {"key":3}       | x.action: expected a number or the name
            android.os.IBinder             | power           | expected @NAME of a service, new or null
            """)
    void aWrongWordIsRefusedWithItsFault(String type, String word, String fault) {
        assertThatThrownBy(() -> parse(word, type))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(fault);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            android.location.Location      | {"provider":"gps","latitude":12.5,"accuracy":4}  | "mLatitudeDegrees":12.5
            android.location.Location      | {"latitude":12.5}                      | "mProvider":null
            android.location.LocationRequest | {"intervalMillis":500,"quality":100} | "mIntervalMillis":500
            android.location.provider.ProviderProperties | {"hasSpeedSupport":true} | "mHasSpeedSupport":true
            android.media.AudioAttributes  | {"usage":4}                            | "mUsage":4
            android.accounts.Account       | {"name":"a","type":"b"}                | "name":"a","type":"b"
            android.content.ClipData       | copied                                 | "mText":"copied"
            android.content.Intent         | intent:#Intent;action=a.GO;l.n=1;end   | l.n=1
            android.content.Intent         | {"action":"a.GO","data":"geo:1,2"}     | scheme=geo;action=a.GO
            android.content.Intent         | {"flags":1,"package":"a.b"}            | launchFlags=0x1;package=a.b
            android.os.UserHandle          | 10                                     | UserHandle{10}
            android.os.LocaleList          | "zh-Hans-CN,en-US"                     | [zh_CN_#Hans,en_US]
            android.os.ParcelUuid          | 0000110b-0000-1000-8000-00805f9b34fb   | 0000110b
            android.net.IpPrefix           | 10.0.0.0/8                             | 10.0.0.0/8
            android.util.SparseIntArray    | {"3":4}                                | {"3":4}
            android.graphics.Region        | [1,2,3,4]                              | "parcel":
            android.view.InputEvent        | {"x":1,"y":2,"action":"DOWN"}          | "x":1.0
            android.view.InputEvent        | {"key":"HOME","action":"DOWN"}         | "mKeyCode":3
            """)
    void whatIsPrintedIsTakenBack(String type, String word, String part) throws Exception {
        String printed = json(parse(word, type)).toString();
        assertThat(printed).contains(part);
        String varying = "\"mNative\\w+\":\\d+|\"mSeq\":\\d+|eventId=-?\\d+";
        assertThat(json(parse(printed, type)).toString().replaceAll(varying, ""))
                .isEqualTo(printed.replaceAll(varying, ""));
    }

    @Test
    void aNewBinderIsAnObjectOfOurs() throws Exception {
        Object token = parse("new", "android.os.IBinder");
        assertThat(plain(token)).isInstanceOf(Binder.class);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            7                 | long                          | java.lang.Long
            0.5               | float                         | java.lang.Float
            "x"               | char                          | java.lang.Character
            "NaN"             | double                        | java.lang.Double
            [1,2]             | byte[]                        | [B
            []                | int[]                         | [I
            ["a",null]        | List<String>                  | java.util.ArrayList
            [1]               | List<int>                     | java.util.ArrayList
            "content://a/1"   | android.net.Uri               | android.net.Uri
            ["a.b/.C",null]   | android.content.ComponentName[] | [Landroid.content.ComponentName;
            {"n":1}           | android.os.PersistableBundle  | android.os.PersistableBundle
            """)
    void aBundleKeepsTheTypesThatJsonLacks(String value, String name, String javaClass) throws Exception {
        String json = "{\"a\":%s,\"(types)\":{\"a\":\"%s\"}}".formatted(value, name);
        Object bundle = parse(json, "android.os.Bundle");

        assertThat(bundle.getClass().getMethod("get", String.class).invoke(bundle, "a"))
                .isInstanceOf(Class.forName(javaClass, false, loader));
        assertThat(new ObjectMapper().writeValueAsString(plain(bundle))).isEqualTo(json);
    }

    @Test
    void aKeyThatLooksLikeTheTypesStaysAKey() throws Exception {
        String json = "{\"(types)\":\"mine\",\"((types))\":{}}";
        assertThat(new ObjectMapper().writeValueAsString(plain(parse(json, "android.os.Bundle"))))
                .isEqualTo(json);
    }

    @Test
    void anAppsParcelableHidesNothingElseInABundle() throws Exception {
        Bundle sent = new Bundle();
        sent.putInt("number", 1);
        sent.putParcelable("theirs", (out, _) -> out.writeInt(0));
        Class<?> parcelClass = Class.forName("android.os.Parcel", true, loader);
        Object parcel = parcelClass.getMethod("obtain").invoke(null);
        try (Parcel ours = Parcel.obtain()) {
            ours.writeBundle(sent);
            parcelClass
                    .getMethod("unmarshall", byte[].class, int.class, int.class)
                    .invoke(parcel, ours.marshall(), 0, ours.dataSize());
        }
        parcelClass.getMethod("setDataPosition", int.class).invoke(parcel, 0);
        assertThat(String.valueOf(plain(parcelClass.getMethod("readBundle").invoke(parcel))))
                .startsWith("{number=1, theirs={unreadable=android.os.BadParcelableException");
    }

    @Test
    void anInterfaceIsReadFromItsGeneratedClasses() throws IOException {
        try (Interfaces jar = Interfaces.builder().framework(JAR).open()) {
            assertThat(jar.method("android.os.IPermissionController", 1).signature())
                    .isEqualTo("boolean checkPermission(String permission, int pid, int uid)");
            assertThat(jar.methods("android.os.IServiceCallback"))
                    .map(RemoteMethod::signature)
                    .containsExactly("oneway void onRegistration(String name, IBinder binder)");
            assertThat(jar.methods("android.content.pm.IPackageManager"))
                    .map(RemoteMethod::signature)
                    .contains(
                            "List<String> getAllPackages()",
                            "String[] getPackagesForUid(int uid)",
                            "void querySyncProviders(inout List<String> outNames,"
                                    + " inout List<android.content.pm.ProviderInfo> outInfo)");
            assertThat(jar.methods("android.view.IWindowManager"))
                    .map(RemoteMethod::signature)
                    .contains("void getInitialDisplaySize(int displayId, out android.graphics.Point size)");
            assertThat(jar.declares("android.content.Intent")).isFalse();
        }
    }

    @Test
    void aClipShowsTheTextThatItsToStringHides() throws Exception {
        Object clip = Class.forName("android.content.ClipData", true, loader)
                .getMethod("newPlainText", CharSequence.class, CharSequence.class)
                .invoke(null, "label", "the text");
        assertThat(json(clip).at("/mItems/0/mText").asText()).isEqualTo("the text");
        assertThat(json(clip).at("/mClipDescription/mLabel").asText()).isEqualTo("label");
        assertThat(json(clip).get("toString").asText())
                .isEqualTo(clip.toString())
                .doesNotContain("the text");
    }

    @Test
    void privateFieldsFollowThePublicOnes() throws Exception {
        JsonNode account = json(parse("[\"name\", \"type\", \"secret\"]", "android.accounts.Account"));
        assertThat(account.toString())
                .startsWith("{\"name\":\"name\",\"type\":\"type\",")
                .contains("\"accessId\":\"secret\"");
    }

    @Test
    void anEventWithoutAnActionIsAWholePress() throws Exception {
        Class<?> type = Class.forName("android.view.InputEvent", false, loader);
        List<Argument> steps = InputEvents.steps(Argument.parse("x", "{\"key\": 3}", Argument.Form.JSON), type);
        assertThat(steps).map(step -> step.json().get("action").asText()).containsExactly("DOWN", "UP");
        assertThat(steps.getFirst().json().get("downTime"))
                .isNotNull()
                .isEqualTo(steps.getLast().json().get("downTime"));
    }

    @Test
    void aFileIsNamedByItsPath() throws Exception {
        try (var file = (AutoCloseable) parse("/dev/null", "android.os.ParcelFileDescriptor")) {
            assertThat(json(file)).hasToString("{\"fd\":\"/dev/null\"}");
        }
    }
}
