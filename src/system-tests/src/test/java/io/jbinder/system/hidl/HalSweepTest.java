package io.jbinder.system.hidl;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.android.internal.Framework;
import io.jbinder.android.internal.hidl.HwBinderNatives;
import io.jbinder.hidl.HwProcessState;
import io.jbinder.hidl.IHwBinder;
import io.jbinder.system.android.Loaded;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Every HIDL proxy of Android 14 calls its own stub: each method that its interface adds, with filled-in values. */
class HalSweepTest {
    private interface Route {
        IHwBinder to(IHwBinder stub) throws Exception;
    }

    /** The call under way: what the stub is to answer, and what it saw. */
    private record Exchange(List<Object> results, Method callback, CompletableFuture<Object> arrived) {}

    private final List<String> failures = new ArrayList<>();
    private volatile Exchange exchange;
    private HalValues values;
    private int calls;

    @Test
    @Tag("oracle")
    void inOneProcess() throws Exception {
        sweep(stub -> stub);
    }

    @Test
    @Tag("slow")
    void throughTheDriver() throws Exception {
        try (Lab lab = new Lab()) {
            HwLab.manager(lab);
            HwProcessState server = lab.openHw();
            HwProcessState client = lab.openHw();
            server.startThreadPool();
            client.startThreadPool();
            sweep(stub -> {
                server.serviceManager().addService("sweep", stub);
                return client.serviceManager().getService(stub.interfaceDescriptor(), "sweep");
            });
        }
    }

    private void sweep(Route route) throws Exception {
        int proxies = 0;
        try (Loaded loaded = new Loaded("14");
                ZipFile jar = new ZipFile(Loaded.jar("14").toFile())) {
            ClassLoader loader = loaded.framework.classLoader();
            HwBinderNatives binders = HwBinderNatives.of(Framework.of(loader));
            HalStubs stubs = new HalStubs(loader);
            values = new HalValues(type -> stubs.create(type, (_, _) -> null));
            for (String entry : jar.stream().map(ZipEntry::getName).toList()) {
                if (!entry.matches(".*/V\\d+_\\d+/\\w+\\$Proxy\\.class")) continue;
                Class<?> proxyType =
                        loader.loadClass(entry.replace(".class", "").replace('/', '.'));
                Class<?> type = proxyType.getInterfaces()[0];
                IHwBinder reached = route.to(binders.fromAndroid(stubs.create(type, this::serve)));
                Object proxy = proxyType.getConstructors()[0].newInstance(binders.toAndroid(reached));
                assertThat(type.getMethod("interfaceDescriptor").invoke(proxy))
                        .isEqualTo(type.getField("kInterfaceName").get(null));
                callAll(proxy, type, loader.loadClass(type.getName() + "$Stub"));
                proxies++;
            }
        } finally {
            if (values != null) values.close();
        }
        System.out.println(proxies + " HIDL proxies, " + calls + " calls, " + failures.size() + " failed");
        assertThat(failures).isEmpty();
        assertThat(proxies).isEqualTo(163);
        assertThat(calls).isEqualTo(913);
    }

    private void callAll(Object proxy, Class<?> type, Class<?> stub) throws Exception {
        Method[] methods = type.getDeclaredMethods();
        Arrays.sort(methods, Comparator.comparing(Method::getName));
        for (Method method : methods) {
            if (Modifier.isStatic(method.getModifiers())) continue;
            // The stub has IBase's methods itself.
            if (!Modifier.isAbstract(
                    stub.getMethod(method.getName(), method.getParameterTypes()).getModifiers())) continue;
            calls++;
            try {
                call(proxy, method);
            } catch (Exception | AssertionError | LinkageError failure) {
                Throwable cause = failure instanceof InvocationTargetException ? failure.getCause() : failure;
                failures.add(
                        type.getName() + "." + method.getName() + ": " + cause + " at " + cause.getStackTrace()[0]);
            }
        }
    }

    private void call(Object proxy, Method method) throws Exception {
        Type[] parameters = method.getGenericParameterTypes();
        Class<?> last = parameters.length == 0 ? void.class : method.getParameterTypes()[parameters.length - 1];
        Method callback = last.getSimpleName().equals(method.getName() + "Callback") ? last.getMethods()[0] : null;
        Type[] resultTypes =
                method.getReturnType() == void.class ? new Type[0] : new Type[] {method.getGenericReturnType()};
        if (callback != null) {
            resultTypes = callback.getGenericParameterTypes();
            parameters = Arrays.copyOf(parameters, parameters.length - 1);
        }
        Object[] arguments = make(parameters, values.lengthsIn(proxy.getClass(), method.getName(), true));
        Object[] results = make(resultTypes, values.lengthsIn(proxy.getClass(), method.getName(), false));
        Object sent = values.describe(arguments, false);
        Object expected = values.describe(results, false);
        exchange = new Exchange(List.of(results), callback, new CompletableFuture<>());

        Object[] returned = {List.of()};
        if (callback != null) {
            arguments = Arrays.copyOf(arguments, arguments.length + 1);
            arguments[arguments.length - 1] = Proxy.newProxyInstance(
                    last.getClassLoader(),
                    new Class<?>[] {last},
                    (_, _, got) -> returned[0] = values.describe(got, true));
        }
        Object result = method.invoke(proxy, arguments);
        if (method.getReturnType() != void.class) returned[0] = values.describe(new Object[] {result}, true);

        assertThat(exchange.arrived().get(Wait.PATIENCE.toSeconds(), SECONDS)).isEqualTo(sent);
        assertThat(returned[0]).isEqualTo(expected);
    }

    private Object[] make(Type[] types, Deque<Integer> lengths) throws Exception {
        Object[] made = new Object[types.length];
        for (int i = 0; i < made.length; i++) made[i] = values.make(types[i], lengths);
        return made;
    }

    private Object serve(String method, Object[] arguments) {
        Exchange now = exchange;
        try {
            int count = arguments.length - (now.callback() == null ? 0 : 1);
            now.arrived().complete(values.describe(Arrays.copyOf(arguments, count), true));
            if (now.callback() != null)
                return now.callback().invoke(arguments[count], now.results().toArray());
            return now.results().isEmpty() ? null : now.results().getFirst();
        } catch (Exception failure) {
            now.arrived().completeExceptionally(failure);
            throw new IllegalStateException(method, failure);
        }
    }
}
