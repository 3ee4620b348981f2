import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.Parcelable;
import io.jbinder.RpcServer;
import io.jbinder.RpcTls;
import io.jbinder.VsockAddress;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.Base64;

/**
 * The server that AOSP's binderRpcTest starts for each case. Arguments: a key, its certificate, and the inherited
 * descriptors to write to and to read from. AOSP's interfaces have no package, so neither has this class.
 */
public final class TestServer {
    static volatile RpcServer server;

    public static void main(String[] args) throws Exception {
        var out = new ParcelFileDescriptor.AutoCloseOutputStream(inherited(Integer.parseInt(args[2])));
        var in = new ParcelFileDescriptor.AutoCloseInputStream(inherited(Integer.parseInt(args[3])));
        BinderRpcTestServerConfig config = read(in, BinderRpcTestServerConfig.CREATOR);
        RpcTls tls = config.rpcSecurity == 0 ? null : RpcTls.load(Path.of(args[0]), Path.of(args[1]));

        BinderRpcTestServerInfo info = new BinderRpcTestServerInfo();
        info.cert = new ParcelableCertificateData();
        info.cert.data = tls == null ? new byte[0] : pem(tls.certificate());
        server = start(config, tls);
        info.port = server.address() instanceof InetSocketAddress inet ? inet.getPort() : 0;
        write(out, info);
        // The clients connect at once, but a JVM's first handshake is a hundred times the work of this loop.
        for (ParcelableCertificateData client : read(in, BinderRpcTestClientInfo.CREATOR).certs) {
            if (tls != null) tls.trust(certificate(client.data));
        }
        // A case that fails never asks its server to stop.
        ProcessHandle.current().parent().orElseThrow().onExit().thenRun(server::close);
        server.join();
        System.exit(0);
    }

    private static RpcServer start(BinderRpcTestServerConfig config, RpcTls tls) {
        RpcServer.Builder builder = RpcServer.builder()
                .rootPerSession(session -> new TestService(session.peerAddress()))
                .maxThreads(config.numThreads)
                .maxVersion(config.serverVersion)
                .passDescriptors(Arrays.stream(config.serverSupportedFileDescriptorTransportModes)
                        .anyMatch(mode -> mode == 1));
        if (tls != null) builder.tls(tls);
        return switch (config.socketType) {
            case 0, 1 -> builder.bind(UnixDomainSocketAddress.of(config.addr));
            case 2 -> builder.bootstrap(inherited(config.socketFd));
            case 3 -> builder.listen(inherited(config.socketFd));
            case 4 -> builder.bind(new VsockAddress(VsockAddress.LOCAL, config.vsockPort));
            case 5 -> builder.bind(new InetSocketAddress("127.0.0.1", 0));
            default -> throw new IllegalArgumentException("There is no socket type " + config.socketType);
        };
    }

    private static ParcelFileDescriptor inherited(int fd) {
        return ParcelFileDescriptor.adoptFd(fd);
    }

    /** A message is its length, as 8 bytes, and a parcelable. */
    private static <T> T read(InputStream in, Parcelable.Creator<T> creator) throws IOException {
        byte[] bytes = in.readNBytes(
                ByteBuffer.wrap(in.readNBytes(Long.BYTES)).order(LITTLE_ENDIAN).getInt());
        try (Parcel parcel = Parcel.obtain()) {
            parcel.unmarshall(bytes, 0, bytes.length);
            parcel.setDataPosition(0);
            return creator.createFromParcel(parcel);
        }
    }

    private static void write(OutputStream out, Parcelable message) throws IOException {
        try (Parcel parcel = Parcel.obtain()) {
            message.writeToParcel(parcel, 0);
            out.write(ByteBuffer.allocate(Long.BYTES)
                    .order(LITTLE_ENDIAN)
                    .putLong(parcel.dataSize())
                    .array());
            out.write(parcel.marshall());
        }
    }

    private static byte[] pem(X509Certificate certificate) throws GeneralSecurityException {
        String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(certificate.getEncoded());
        return ("-----BEGIN CERTIFICATE-----\n" + body + "\n-----END CERTIFICATE-----\n").getBytes(US_ASCII);
    }

    private static X509Certificate certificate(byte[] pem) throws GeneralSecurityException {
        return (X509Certificate)
                CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(pem));
    }
}
