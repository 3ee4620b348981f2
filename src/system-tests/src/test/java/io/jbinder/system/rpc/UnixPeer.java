package io.jbinder.system.rpc;

import io.jbinder.AbstractUnixAddress;
import io.jbinder.Binder;
import io.jbinder.BinderException;
import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import io.jbinder.system.support.Linux;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.charset.StandardCharsets;

/** For each line {@code bind PLACE} or {@code connect PLACE}, prints how that went. It allows any uid, and takes the one in its argument. */
public final class UnixPeer {
    private UnixPeer() {}

    public static void main(String[] args) {
        if (args.length > 0) Linux.call("seteuid", Integer.parseInt(args[0]));
        System.out.println("ready");
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))
                .lines()
                .forEach(line -> System.out.println(line + ": " + attempt(line.split(" ", 2))));
    }

    private static String attempt(String[] words) {
        SocketAddress address = words[1].startsWith("@")
                ? new AbstractUnixAddress(words[1].substring(1))
                : UnixDomainSocketAddress.of(words[1]);
        try {
            if (words[0].equals("bind")) {
                RpcServer.builder().root(new Binder()).allowUids(_ -> true).bind(address);
            } else {
                RpcSession.builder().allowUids(_ -> true).connect(address).close();
            }
            return "done";
        } catch (BinderException failure) {
            return failure.getMessage();
        }
    }
}
