package io.jbinder.system.android.inside;

import static org.assertj.core.api.Assertions.assertThat;

import android.content.ComponentName;
import android.content.Context;
import android.content.ContextWrapper;
import android.content.Intent;
import android.content.ServiceConnection;
import android.os.IBinder;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerBuilder;
import io.grpc.ServerCall;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;

/** An echo service on grpc-binder, and its client. Javac cannot read that library's archive, so it is reached by name. */
public final class Grpc {
    private static final ComponentName SERVICE = new ComponentName("app", "app.Echo");
    private static final MethodDescriptor<byte[], byte[]> ECHO = MethodDescriptor.newBuilder(new Bytes(), new Bytes())
            .setType(MethodDescriptor.MethodType.UNARY)
            .setFullMethodName("Echo/echo")
            .build();

    private Grpc() {}

    /** Returns what the service's {@code onBind} would. */
    public static Object serve() throws Exception {
        Class<?> receiver = type("IBinderReceiver");
        Object endpoint = receiver.getConstructor().newInstance();
        ServerBuilder<?> builder = (ServerBuilder<?>) type("BinderServerBuilder")
                .getMethod("forAddress", type("AndroidComponentAddress"), receiver)
                .invoke(null, address(), endpoint);
        builder.addService(ServerServiceDefinition.builder("Echo")
                        .addMethod(ECHO, (call, _) -> echoing(call))
                        .build())
                .build()
                .start();
        return receiver.getMethod("get").invoke(endpoint);
    }

    private static ServerCall.Listener<byte[]> echoing(ServerCall<byte[], byte[]> call) {
        call.request(1);
        return new ServerCall.Listener<>() {
            @Override
            public void onMessage(byte[] message) {
                call.sendHeaders(new Metadata());
                call.sendMessage(message);
                call.close(Status.OK, new Metadata());
            }
        };
    }

    public static void echo(IBinder endpoint) throws Exception {
        assertThat(endpoint).isNotInstanceOf(android.os.Binder.class);
        ManagedChannel channel = ((ManagedChannelBuilder<?>) type("BinderChannelBuilder")
                        .getMethod("forAddress", type("AndroidComponentAddress"), Context.class)
                        .invoke(null, address(), new Binding(endpoint)))
                .build();
        try {
            for (int size : new int[] {3, 300_000}) {
                byte[] sent = new byte[size];
                new Random(size).nextBytes(sent);
                assertThat(call(channel, sent)).isEqualTo(sent);
            }
        } finally {
            channel.shutdownNow().awaitTermination(90, TimeUnit.SECONDS);
        }
    }

    private static byte[] call(ManagedChannel channel, byte[] request) throws Exception {
        CompletableFuture<byte[]> reply = new CompletableFuture<>();
        ClientCall<byte[], byte[]> call = channel.newCall(ECHO, CallOptions.DEFAULT);
        call.start(
                new ClientCall.Listener<>() {
                    private byte[] received;

                    @Override
                    public void onMessage(byte[] message) {
                        received = message;
                    }

                    @Override
                    public void onClose(Status status, Metadata trailers) {
                        if (status.isOk()) reply.complete(received);
                        else reply.completeExceptionally(status.asException());
                    }
                },
                new Metadata());
        call.request(1);
        call.sendMessage(request);
        call.halfClose();
        return reply.get(90, TimeUnit.SECONDS);
    }

    private static Object address() throws ReflectiveOperationException {
        return type("AndroidComponentAddress")
                .getMethod("forComponent", ComponentName.class)
                .invoke(null, SERVICE);
    }

    private static Class<?> type(String name) throws ClassNotFoundException {
        return Class.forName("io.grpc.binder." + name);
    }

    /** A context that binds every service to one binder. */
    private static final class Binding extends ContextWrapper {
        private final IBinder endpoint;

        Binding(IBinder endpoint) {
            super(null);
            this.endpoint = endpoint;
        }

        @Override
        public String getPackageName() {
            return SERVICE.getPackageName();
        }

        @Override
        public Executor getMainExecutor() {
            return ForkJoinPool.commonPool();
        }

        @Override
        public boolean bindService(Intent service, ServiceConnection connection, int flags) {
            getMainExecutor().execute(() -> connection.onServiceConnected(SERVICE, endpoint));
            return true;
        }

        @Override
        public void unbindService(ServiceConnection connection) {}
    }

    private static final class Bytes implements MethodDescriptor.Marshaller<byte[]> {
        @Override
        public InputStream stream(byte[] value) {
            return new ByteArrayInputStream(value);
        }

        @Override
        public byte[] parse(InputStream stream) {
            try {
                return stream.readAllBytes();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
