package io.jbinder.testkit;

import io.jbinder.AbstractUnixAddress;
import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.RpcServer;
import io.jbinder.WireFormat;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.util.Objects;
import java.util.UUID;

/** The main class of a {@link ServiceProcess}. */
final class ServiceEntry {
    private ServiceEntry() {}

    /** The arguments are the service's class and its name. A {@link Connector} has filled in the environment. */
    public static void main(String[] args) throws Throwable {
        ChildJvm.endWithParent();
        Class<?> type = Class.forName(args[0], false, ClassLoader.getSystemClassLoader());
        try {
            if (IBinder.class.isAssignableFrom(type)) {
                publish((IBinder) instantiate(type), args[1]);
            } else {
                AndroidServices.serve(type, service -> publish(service, args[1]));
            }
        } catch (InvocationTargetException thrown) {
            throw Objects.requireNonNull(thrown.getCause());
        }
    }

    static Object instantiate(Class<?> type) throws ReflectiveOperationException {
        Constructor<?> constructor = type.getDeclaredConstructor();
        constructor.setAccessible(true);
        return constructor.newInstance();
    }

    private static void publish(IBinder service, String name) {
        String client = System.getenv(SocketConnector.CLIENT_UID);
        if (client == null) {
            ProcessState process = ProcessState.self();
            process.startThreadPool();
            process.serviceManager().keepService(name, service);
            ChildJvm.report(name);
        } else {
            String socket = "jbinder-test-" + UUID.randomUUID();
            RpcServer.builder()
                    .root(service)
                    .format(WireFormat.parse(System.getenv("JBINDER_ANDROID")))
                    .passDescriptors(true)
                    .allowUids(uid -> uid == Integer.parseInt(client))
                    .bind(new AbstractUnixAddress(socket));
            ChildJvm.report(socket);
        }
    }
}
