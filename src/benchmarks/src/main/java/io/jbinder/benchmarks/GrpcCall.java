package io.jbinder.benchmarks;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.MethodDescriptor;
import io.grpc.ServerServiceDefinition;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.netty.shaded.io.netty.channel.ChannelOption;
import io.grpc.netty.shaded.io.netty.channel.EventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.MultiThreadIoEventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.epoll.EpollDomainSocketChannel;
import io.grpc.netty.shaded.io.netty.channel.epoll.EpollIoHandler;
import io.grpc.netty.shaded.io.netty.channel.epoll.EpollServerDomainSocketChannel;
import io.grpc.netty.shaded.io.netty.channel.epoll.EpollServerSocketChannel;
import io.grpc.netty.shaded.io.netty.channel.epoll.EpollSocketChannel;
import io.grpc.netty.shaded.io.netty.channel.unix.DomainSocketAddress;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ServerCalls;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;

/** The benchmarks' call as a unary gRPC call, with raw bytes and direct executors, which is its cheapest form. */
public final class GrpcCall {
    private static final MethodDescriptor<byte[], byte[]> CALL = MethodDescriptor.newBuilder(new Bytes(), new Bytes())
            .setType(MethodDescriptor.MethodType.UNARY)
            .setFullMethodName(IBench.DESCRIPTOR + "/call")
            .build();
    private static final EventLoopGroup LOOP = new MultiThreadIoEventLoopGroup(1, EpollIoHandler.newFactory());

    private GrpcCall() {}

    public static Channel connect(SocketAddress address) {
        NettyChannelBuilder builder = address instanceof UnixDomainSocketAddress unix
                ? NettyChannelBuilder.forAddress(forNetty(unix))
                        .channelType(EpollDomainSocketChannel.class, DomainSocketAddress.class)
                        .withOption(ChannelOption.SO_KEEPALIVE, null)
                : NettyChannelBuilder.forAddress(address).channelType(EpollSocketChannel.class);
        return builder.eventLoopGroup(LOOP).directExecutor().usePlaintext().build();
    }

    /** Returns the server's answer, which is the size of the payload. */
    public static int call(Channel channel, byte[] payload) {
        return ByteBuffer.wrap(ClientCalls.blockingUnaryCall(channel, CALL, CallOptions.DEFAULT, payload))
                .getInt();
    }

    /** Starts a server that keeps the JVM alive, and returns its address. */
    public static SocketAddress serve(SocketAddress address) throws IOException {
        NettyServerBuilder builder = address instanceof UnixDomainSocketAddress unix
                ? NettyServerBuilder.forAddress(forNetty(unix))
                        .channelType(EpollServerDomainSocketChannel.class)
                        .withChildOption(ChannelOption.SO_KEEPALIVE, null)
                : NettyServerBuilder.forAddress(address).channelType(EpollServerSocketChannel.class);
        return builder.bossEventLoopGroup(LOOP)
                .workerEventLoopGroup(LOOP)
                .directExecutor()
                .addService(ServerServiceDefinition.builder(IBench.DESCRIPTOR)
                        .addMethod(CALL, ServerCalls.asyncUnaryCall((bytes, reply) -> {
                            reply.onNext(ByteBuffer.allocate(Integer.BYTES)
                                    .putInt(bytes.length)
                                    .array());
                            reply.onCompleted();
                        }))
                        .build())
                .build()
                .start()
                .getListenSockets()
                .getFirst();
    }

    private static DomainSocketAddress forNetty(UnixDomainSocketAddress address) {
        return new DomainSocketAddress(address.getPath().toString());
    }

    private static final class Bytes implements MethodDescriptor.Marshaller<byte[]> {
        @Override
        public InputStream stream(byte[] value) {
            return new ByteArrayInputStream(value);
        }

        @Override
        public byte[] parse(InputStream stream) {
            try {
                byte[] bytes = new byte[stream.available()];
                Measure.require(stream.readNBytes(bytes, 0, bytes.length), bytes.length);
                return bytes;
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        }
    }
}
