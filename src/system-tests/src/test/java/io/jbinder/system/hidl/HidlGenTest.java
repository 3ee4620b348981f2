package io.jbinder.system.hidl;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.android.internal.Framework;
import io.jbinder.android.internal.hidl.HwBinderNatives;
import io.jbinder.hidl.HwParcel;
import io.jbinder.hidl.IHwBinder;
import io.jbinder.system.android.Loaded;
import io.jbinder.system.hidl.Samples.Kind;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds the codes, sizes and offsets that we and the libgbinder peer use against the Java of Debian's hidl-gen. */
@Tag("oracle")
class HidlGenTest {
    private static final Map<Kind, String> METHODS = Map.of(
            Kind.SCALARS, "scalars",
            Kind.STRINGS, "strings",
            Kind.VECTORS, "vectors",
            Kind.ROWS, "rows",
            Kind.HANDLE, "handles",
            Kind.BINDER, "binder");

    /** Each sample goes from our code to the generated stub, on through the generated proxy to our service, and back. */
    @Test
    void generatedCodeReadsAndWritesWhatWeDo(@TempDir Path work) throws Exception {
        generate(work);
        try (Loaded loaded = new Loaded("14");
                URLClassLoader classes =
                        new URLClassLoader(new URL[] {work.toUri().toURL()}, loaded.framework.classLoader())) {
            HwBinderNatives binders = HwBinderNatives.of(Framework.of(loaded.framework.classLoader()));
            Class<?> type = classes.loadClass("jbinder.test.V1_0.ISamples");
            Samples samples = new Samples();
            Object proxy = classes.loadClass(type.getName() + "$Proxy")
                    .getConstructors()[0]
                    .newInstance(binders.toAndroid(samples));
            IHwBinder stub =
                    binders.fromAndroid(new HalStubs(classes).create(type, (name, given) -> call(proxy, name, given)));

            for (Kind kind : METHODS.keySet()) {
                List<String> texts = HwLab.call(
                        stub,
                        Samples.INTERFACE,
                        kind.code(),
                        (HwParcel request) -> samples.write(kind, request),
                        reply -> List.of(reply.readString(), Samples.describe(kind, reply)));
                assertThat(texts).as(METHODS.get(kind)).containsExactly(kind.text, kind.text);
            }

            int pid = (int) ProcessHandle.current().pid();
            assertThat(stub.interfaceChain())
                    .isEqualTo(call(proxy, "interfaceChain"))
                    .hasSize(2);
            assertThat(stub.getDebugInfo()).isEqualTo(new IHwBinder.DebugInfo(pid, 0, 0));
            assertThat(call(proxy, "getDebugInfo")).hasToString("{.pid = " + pid + ", .ptr = 0, .arch = IS_64BIT}");
            assertThat(stub.getHashChain()).hasSameSizeAs((List<?>) call(proxy, "getHashChain"));
        }
    }

    private static Object call(Object proxy, String name, Object... arguments) {
        Method method = Arrays.stream(proxy.getClass().getMethods())
                .filter(each -> each.getName().equals(name))
                .findFirst()
                .orElseThrow();
        try {
            return method.invoke(proxy, arguments);
        } catch (ReflectiveOperationException failure) {
            throw new IllegalStateException(failure);
        }
    }

    private static void generate(Path work) throws Exception {
        String hal = System.getProperty("jbinder.root") + "/src/system-tests/src/test/hal/";
        Process generator = new ProcessBuilder(
                        "hidl-gen",
                        "-o",
                        work.toString(),
                        "-L",
                        "java",
                        "-r",
                        "android.hidl:" + hal + "hidl",
                        "-r",
                        "jbinder.test:" + hal + "test",
                        "jbinder.test@1.0")
                .redirectErrorStream(true)
                .start();
        String output = new String(generator.getInputStream().readAllBytes(), UTF_8);
        assertThat(generator.waitFor()).as(output).isZero();
        Path source = work.resolve("jbinder/test/V1_0/ISamples.java");
        assertThat(Files.readString(source)).contains("_hidl_vec_size * 64");
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(
                                null,
                                null,
                                null,
                                "-nowarn",
                                "-cp",
                                Loaded.jar("14").toString(),
                                source.toString()))
                .isZero();
    }
}
