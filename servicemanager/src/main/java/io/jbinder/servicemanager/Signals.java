package io.jbinder.servicemanager;

import io.jbinder.sys.Libc;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;

/** Signal handlers through {@code sun.misc.Signal}, by reflection because javac's warning on it cannot be silenced. */
final class Signals {
    private static final int SIGHUP = 1;
    private static final long SIG_DFL = 0;

    private Signals() {}

    /** The action runs on a new thread for each signal. */
    static void on(String name, Runnable action) {
        try {
            Class<?> signalType = Class.forName("sun.misc.Signal");
            Class<?> handlerType = Class.forName("sun.misc.SignalHandler");
            InvocationHandler forward = (proxy, method, arguments) -> {
                if (method.getDeclaringClass() == Object.class) {
                    return method.invoke(action, arguments);
                }
                action.run();
                return null;
            };
            Object handler =
                    Proxy.newProxyInstance(Signals.class.getClassLoader(), new Class<?>[] {handlerType}, forward);
            Object signal = signalType.getConstructor(String.class).newInstance(name);
            java.lang.reflect.Method handle = signalType.getMethod("handle", signalType, handlerType);
            Object previous = handle.invoke(null, signal, handler);
            if (name.equals("HUP") && handlerType.getField("SIG_IGN").get(null).equals(previous)) {
                // Under nohup the JVM leaves the signal ignored, and the policy could never be read again.
                Libc.call("signal", SIGHUP, SIG_DFL);
                handle.invoke(null, signal, handler);
            }
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(
                    "Cannot handle SIG" + name + ": the JVM needs the module jdk.unsupported, and no -Xrs", e);
        }
    }
}
