package io.jbinder.system.android;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.AndroidRelease;
import io.jbinder.BadParcelableException;
import io.jbinder.Binder;
import io.jbinder.Bundle;
import io.jbinder.OpaqueValue;
import io.jbinder.Parcel;
import io.jbinder.ParcelableHolder;
import io.jbinder.PersistableBundle;
import io.jbinder.ServiceSpecificException;
import io.jbinder.SharedMemory;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** Core and each release's own Java classes, reading what the other wrote. */
@Tag("oracle")
@ParameterizedClass(name = "Android {0}")
@CsvSource({"12, 32", "14, 34", "16, 36"})
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class FrameworkValuesTest {
    private static Loaded android;

    @Parameter(0)
    String release;

    @Parameter(1)
    int apiLevel;

    @BeforeParameterizedClassInvocation
    static void load(String release) throws IOException {
        android = new Loaded(release);
    }

    @AfterParameterizedClassInvocation
    static void close() throws IOException {
        android.close();
    }

    @Test
    void taggedValuesHaveTheSameBytes() throws Exception {
        List<Object> values = Arrays.asList(
                null,
                "",
                "été 😀",
                true,
                (byte) -1,
                'é',
                (short) -2,
                -3,
                Long.MIN_VALUE,
                0.5f,
                -0.25,
                new boolean[] {true, false},
                new byte[] {1, 2, 3},
                new char[] {'a', '\uffff'},
                new short[] {-1},
                new int[] {1},
                new long[] {2},
                new float[] {3},
                new double[] {4},
                new String[] {"a", null},
                new CharSequence[] {"text", null},
                new Object[] {1, "two"},
                List.of(),
                List.of(List.of(1), "b"),
                Map.of("key", Map.of(1, 2L)));
        for (Object value : values) {
            byte[] theirs = (byte[]) android.run("Values.write", value);
            byte[] ours = bytes(parcel -> parcel.writeValue(value));
            assertThat(ours).as("%s", value).isEqualTo(theirs);
            Object read = read(theirs, parcel -> parcel.readValue(null));
            assertThat(read).isEqualTo(value);
            assertThat(android.run("Values.read", ours)).isEqualTo(value);
        }
        CharSequence text = CharBuffer.wrap("not a String");
        assertThat(bytes(parcel -> parcel.writeValue(text))).isEqualTo(android.run("Values.write", text));
    }

    @Test
    void bundlesHaveTheSameBytes() throws Exception {
        Bundle inner = new Bundle();
        inner.putLong("long", Long.MIN_VALUE);
        Bundle bundle = new Bundle();
        bundle.putString("BB", "the same hash code");
        bundle.putInt("Aa", -1);
        bundle.putChar("char", 'é');
        bundle.putFloatArray("floats", new float[] {0.5f});
        bundle.putStringArrayList("names", List.of("a", "b"));
        bundle.putString("null", null);
        bundle.putBundle("inner", inner);
        bundle.putBundle("empty", new Bundle());
        android.run("Values.checkBundle", assertSameAs("Values.bundle", bundle));
    }

    @Test
    void persistableBundlesHaveTheSameBytes() throws Exception {
        PersistableBundle inner = new PersistableBundle();
        inner.putDoubleArray("doubles", new double[] {2.5});
        PersistableBundle bundle = new PersistableBundle();
        bundle.putBoolean("yes", true);
        bundle.putPersistableBundle("inner", inner);
        assertSameAs("Values.persistableBundle", bundle);
    }

    @Test
    void valuesWithNoClassInCoreSurvive() throws Exception {
        List<?> values = (List<?>) assertSurvives("Values.foreignValues");
        assertThat(values.subList(0, 3))
                .map(value -> ((OpaqueValue) value).className())
                .containsExactly("android.util.Size", "android.util.SparseArray", "java.util.UUID");
        assertThat(values.getLast()).isEqualTo("end");
    }

    @Test
    void anIntentInABundleSurvives() throws Exception {
        Bundle bundle = (Bundle) assertSurvives("Values.bundleWithParcelables");
        if (android.framework.release() == AndroidRelease.ANDROID_12) {
            assertThatThrownBy(bundle::size).hasMessageContaining("android.content.Intent");
        } else {
            assertThat(bundle.getInt("number")).isEqualTo(7);
            bundle.putString("added", "by core");
        }
        android.run("Values.checkBundleWithParcelables", bytes(parcel -> parcel.writeValue(bundle)));
    }

    @Test
    void textWithEveryKindOfSpanSurvives() throws Exception {
        List<?> values = (List<?>) assertSurvives("Values.styledText");
        assertThat(values).map(Object::toString).containsExactly("styled", "42");
    }

    @Test
    void aHolderSurvives() throws Exception {
        byte[] theirs = (byte[]) android.run("Values.holder");
        ParcelableHolder holder = read(theirs, parcel -> parcel.readTypedObject(ParcelableHolder.CREATOR));
        assertThatThrownBy(() -> holder.getParcelable(Bundle.class)).hasMessageContaining("android.graphics.Point");
        assertThat(bytes(parcel -> parcel.writeTypedObject(holder, 0))).isEqualTo(theirs);
    }

    @Test
    void whatCoreHasForPortedCodeMatchesTheOriginals() throws Exception {
        android.run("Ported.aNestedParcelableInAHolderIsRead");
        android.run("Ported.listsAndArraysHaveTheSameBytes");
        android.run("Ported.modesAreParsedAlike");
        android.run("Ported.reliablePipesReportErrorsBothWays");
        android.run("Ported.aBinderCanBeDowngraded");
    }

    @Test
    void exceptionsCrossBothWays() throws Exception {
        for (RuntimeException exception : List.of(
                new SecurityException("why"),
                new BadParcelableException("why"),
                new IllegalArgumentException("why"),
                new NullPointerException("why"),
                new IllegalStateException("why"),
                new UnsupportedOperationException("why"),
                new ServiceSpecificException(42, "why"))) {
            String kind = exception.getClass().getSimpleName();
            byte[] ours = bytes(parcel -> parcel.writeException(exception));
            byte[] theirs = (byte[]) android.run("Values.writeException", kind, false);
            assertThat(ours).isEqualTo(theirs);
            assertThat(android.run("Values.readException", ours))
                    .isEqualTo(kind + " why" + (exception instanceof ServiceSpecificException ? " 42" : ""));
            assertThatThrownBy(() -> read(theirs, FrameworkValuesTest::readResult))
                    .isExactlyInstanceOf(exception.getClass())
                    .hasMessage("why");
        }
    }

    @Test
    void aRemoteStackTraceIsRead() throws Exception {
        byte[] theirs = (byte[]) android.run("Values.writeException", "ServiceSpecificException", true);
        assertThatThrownBy(() -> read(theirs, FrameworkValuesTest::readResult))
                .isInstanceOfSatisfying(ServiceSpecificException.class, thrown -> {
                    assertThat(thrown.errorCode).isEqualTo(42);
                    assertThat(thrown).hasStackTraceContaining("Remote stack trace");
                });
    }

    @Test
    void theHeaderOfNotedAppOpsIsSkipped() throws Exception {
        byte[] theirs = (byte[]) android.run("Natives.replyWithAppOps");
        assertThat(theirs).startsWith(-127, -1, -1, -1);
        assertThat(read(theirs, FrameworkValuesTest::readResult)).isEqualTo(7);
    }

    @Test
    void sharedMemoryAndBlobsReachCore() throws Exception {
        List<Byte> seen = new ArrayList<>();
        android.run("Natives.sendSharedMemory", new Binder() {
            @Override
            protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
                try (SharedMemory memory = (SharedMemory) data.readValue(null);
                        Arena arena = Arena.ofConfined()) {
                    seen.add(memory.mapReadOnly(arena).get(JAVA_BYTE, 0));
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
                seen.add(data.readBlob()[19_999]);
                return seen.add(data.readBlob()[19_999]);
            }
        });
        assertThat(seen).containsExactly((byte) 7, (byte) 8, (byte) 8);
    }

    @Test
    void bindersKeepTheirIdentityAndCanBeCollected() throws Exception {
        android.run("Natives.bindersKeepTheirIdentity");
        android.run("Natives.convertedBindersCanBeCollected");
    }

    @Test
    void descriptorsWork(@TempDir Path folder) throws Exception {
        android.run("Natives.descriptorsWork", folder);
    }

    @Test
    void theNativesAroundBinderWork() throws Exception {
        android.run("Natives.readsPastTheEndGiveZero");
        android.run("Natives.theSystemLooksSane", apiLevel);
        android.run("Natives.aMessengerReachesItsLooper");
    }

    @Test
    void anUnsupportedNativeMethodIsNamed() {
        assertThatThrownBy(() -> android.run("Natives.useGraphics"))
                .isInstanceOf(UnsatisfiedLinkError.class)
                .hasMessageStartingWith("android.graphics.Picture.nativeConstructor(long) is native on Android");
    }

    private static int readResult(Parcel reply) {
        reply.readException();
        return reply.readInt();
    }

    private static byte[] assertSameAs(String writer, Object value) throws Exception {
        assertThat(assertSurvives(writer)).isEqualTo(value);
        byte[] ours = bytes(parcel -> parcel.writeValue(value));
        assertThat(ours).isEqualTo(android.run(writer));
        return ours;
    }

    /** Core reads what Android wrote, and writes the same bytes again. */
    private static Object assertSurvives(String writer) throws Exception {
        byte[] theirs = (byte[]) android.run(writer);
        // Only in a raw list may a value stay opaque.
        byte[] list = bytes(parcel -> {
            parcel.unmarshall(
                    ByteBuffer.allocate(4 + theirs.length).put(4, theirs).array(), 0, 4 + theirs.length);
            parcel.setDataPosition(0);
            parcel.writeInt(1);
        });
        Object value = read(list, parcel -> parcel.readArrayList().getFirst());
        assertThat(bytes(parcel -> parcel.writeValue(value))).isEqualTo(theirs);
        return value;
    }

    private static byte[] bytes(Consumer<Parcel> write) {
        try (Parcel parcel = Parcel.obtain(android.format())) {
            write.accept(parcel);
            return parcel.marshall();
        }
    }

    private static <T> T read(byte[] bytes, Function<Parcel, T> read) {
        try (Parcel parcel = Parcel.obtain(android.format())) {
            parcel.unmarshall(bytes, 0, bytes.length);
            parcel.setDataPosition(0);
            T value = read.apply(parcel);
            parcel.enforceNoDataAvail();
            return value;
        }
    }
}
