package io.jbinder.invoke;

import static io.jbinder.invoke.DecodeTest.bytes;
import static io.jbinder.invoke.DecodeTest.words;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Parcel;
import io.jbinder.WireFormat;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Captured bytes that only the classes of Android 14's jar can read. */
@Tag("oracle")
public class FrameworkDecodeTest {
    public static final Path JAR = Path.of(
            System.getProperty("jbinder.frameworks", "../android/target/framework"),
            "android-all-14-robolectric-10818077.jar");

    private static final String PACKAGES = "android.content.pm.IPackageManager";
    private static final String RECEIVER = "com.android.internal.os.IResultReceiver";

    private static volatile boolean trapSprung;
    private static Interfaces jar;

    /** The jar's loader can see it. */
    public static final class Trap implements Serializable {
        private static final long serialVersionUID = 1;

        private void readObject(ObjectInputStream in) {
            trapSprung = true;
        }
    }

    @BeforeAll
    static void open() {
        jar = Interfaces.builder().framework(JAR).open();
    }

    @AfterAll
    static void close() throws IOException {
        jar.close();
    }

    private static Decoded decode(String descriptor, String method, int cut, Consumer<Parcel> arguments) {
        byte[] whole = bytes(WireFormat.DEFAULT, parcel -> {
            parcel.writeInterfaceToken(descriptor);
            arguments.accept(parcel);
        });
        int code = jar.methods(descriptor).stream()
                .filter(each -> each.name().equals(method))
                .findFirst()
                .orElseThrow()
                .code();
        RawParcel raw = new RawParcel(Arrays.copyOf(whole, whole.length - cut), whole.length, WireFormat.DEFAULT);
        return jar.decodeRequest(descriptor, code, raw);
    }

    private static void component(Parcel parcel) {
        words(parcel, 1);
        parcel.writeString("a.b");
        parcel.writeString("a.b.Main");
        words(parcel, 0, 0, 10);
    }

    @Test
    void aHandWrittenParcelableIsReadByItsClass() {
        assertThat(decode(PACKAGES, "getActivityInfo", 0, FrameworkDecodeTest::component))
                .hasToString("Decoded[fields={className=a.b/.Main, flags=0, userId=10}, problem=null]");
    }

    @Test
    void whereAndroidWouldReadZerosTheValueIsMarked() {
        Decoded request = decode("android.view.IWindowSession", "onRectangleOnScreenRequested", 8, parcel -> {
            words(parcel, 0x73622a85, 0, 0, 0, 0, 0, 0);
            words(parcel, 1, 1, 2, 3, 4);
        });
        assertThat(request.fields()).hasToString("{token=null, rectangle={cutOff=true}}");
    }

    @Test
    void aBinderInsideAParcelableIsShown() {
        Decoded request = decode("android.app.IAlarmManager", "remove", 0, parcel -> {
            words(parcel, 1, 0x73682a85, 0, 9, 0, 0, 0, 12);
            words(parcel, 0x73622a85, 0, 0, 0, 0, 0, 0);
        });
        assertThat(request.problem()).isNull();
        assertThat(request.fields().get("operation").toString()).contains("mTarget={binder=null, handle=9}");
    }

    @Test
    void noClassThatTheBytesNameIsLoaded() throws IOException {
        var serialized = new ByteArrayOutputStream();
        try (var out = new ObjectOutputStream(serialized)) {
            out.writeObject(new Trap());
        }
        byte[] entries = bytes(WireFormat.DEFAULT, parcel -> {
            words(parcel, 3);
            parcel.writeString("count");
            words(parcel, 1, 5);
            sized(parcel, "point", 4, value -> {
                value.writeString("android.graphics.Point");
                words(value, 1, 2);
            });
            sized(parcel, "trap", 21, value -> {
                value.writeString(Trap.class.getName());
                value.writeByteArray(serialized.toByteArray());
            });
        });
        Decoded request = decode(RECEIVER, "send", 0, parcel -> {
            words(parcel, 0, 1, entries.length, 0x4c444e42);
            raw(parcel, entries);
        });
        assertThat(request.fields().get("resultData").toString())
                .startsWith("{count=5, point=")
                .matches(".*point=.*unreadable.*names a class.*trap=.*unreadable.*names a class.*");
        assertThat(trapSprung).isFalse();
    }

    private static void sized(Parcel parcel, String key, int tag, Consumer<Parcel> writer) {
        byte[] value = bytes(WireFormat.DEFAULT, writer);
        parcel.writeString(key);
        words(parcel, tag, value.length);
        raw(parcel, value);
    }

    private static void raw(Parcel parcel, byte[] bytes) {
        try (Parcel source = Parcel.obtain()) {
            source.unmarshall(bytes, 0, bytes.length);
            parcel.appendFrom(source, 0, bytes.length);
        }
    }
}
