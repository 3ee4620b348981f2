package io.jbinder.cli;

import io.jbinder.Binder;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import io.jbinder.RpcServer;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;

/** Runs commands so that the JVM can put their classes into the launcher's cache. It writes to the current folder. */
final class Rehearsal extends Binder {
    private static final String SOCKET = "--socket unix:socket";
    private static final List<String> COMMANDS = List.of(
            "aidl --out generated -I aidl aidl",
            "ping " + SOCKET,
            "call " + SOCKET + " set 1 --aidl aidl",
            "call " + SOCKET + " get --aidl aidl --json",
            "call " + SOCKET + " 1",
            "list --device /dev/null",
            "help");
    /** A driver and a framework jar may not be at hand, so the classes that deal with them are only loaded. */
    private static final List<String> JARS = List.of("jbinder-core.jar", "jbinder-cli.jar");

    private Rehearsal() {
        super("io.jbinder.examples.IRegister");
    }

    static void run() throws IOException {
        Path home = Path.of(System.getProperty("jbinder.home"));
        Files.createSymbolicLink(Path.of("aidl"), home.resolve("share/aidl"));
        try (var _ = RpcServer.builder().root(new Rehearsal()).bind(UnixDomainSocketAddress.of("socket"))) {
            for (String command : COMMANDS) {
                Main.run(
                        command.split(" ", -1),
                        InputStream.nullInputStream(),
                        OutputStream.nullOutputStream(),
                        System.err);
            }
        }
        for (String name : JARS) load(home.resolve("lib").resolve(name));
        System.exit(0);
    }

    private static void load(Path file) throws IOException {
        try (JarFile jar = new JarFile(file.toFile())) {
            jar.stream()
                    .map(JarEntry::getName)
                    .filter(name -> name.startsWith("io/") && name.endsWith(".class"))
                    .forEach(name -> Class.forName(
                            Rehearsal.class.getModule(),
                            name.replaceFirst("\\.class$", "").replace('/', '.')));
        }
    }

    @Override
    protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
        if (code > LAST_CALL_TRANSACTION) return super.onTransact(code, data, reply, flags);
        reply.writeNoException();
        if (code == FIRST_CALL_TRANSACTION) reply.writeInt(0);
        return true;
    }
}
