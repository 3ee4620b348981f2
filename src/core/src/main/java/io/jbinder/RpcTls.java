package io.jbinder;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.jbinder.socket.TlsContext;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The key and certificate of one side of a TLS 1.3 session, and the certificates of the peers that it accepts.
 *
 * <p>It trusts nobody at first. A peer must show one of the trusted certificates itself: as in Android, no issuer, name
 * or date is looked at. Any thread may add one at any time, also while a server runs.
 */
public final class RpcTls {
    private static final int MAX_FILE_BYTES = 4 << 20;

    final TlsContext context;
    private final X509Certificate certificate;

    private RpcTls(TlsContext context, X509Certificate certificate) {
        this.context = context;
        this.certificate = certificate;
    }

    /**
     * Returns the identity of this key and its certificate.
     *
     * @throws IllegalArgumentException unless the key is the certificate's, and is of the kind EC, RSA or EdDSA
     */
    public static RpcTls of(PrivateKey key, X509Certificate certificate) {
        try {
            Signature signature = Signature.getInstance(
                    switch (key.getAlgorithm()) {
                        case "EC" -> "SHA256withECDSA";
                        case "RSA" -> "SHA256withRSA";
                        default -> key.getAlgorithm();
                    });
            signature.initSign(key);
            byte[] proof = signature.sign();
            signature.initVerify(certificate.getPublicKey());
            if (!signature.verify(proof)) throw new IllegalArgumentException("The key is not the certificate's");
            return new RpcTls(new TlsContext(key, certificate), certificate);
        } catch (GeneralSecurityException unusable) {
            throw new IllegalArgumentException("The key does not go with the certificate: " + unusable, unusable);
        }
    }

    /** Reads an unencrypted PKCS #8 key in PEM, and a certificate in PEM or DER. One PEM file may hold both. */
    public static RpcTls load(Path key, Path certificate) throws IOException {
        X509Certificate own = certificates(certificate).getFirst();
        List<byte[]> keys = blocks(key, read(key), "PRIVATE KEY");
        if (keys.isEmpty()) {
            throw new IOException(
                    key + " has no block 'BEGIN PRIVATE KEY'. The command 'openssl pkey' turns an older or"
                            + " an encrypted key into one.");
        }
        try {
            KeyFactory factory = KeyFactory.getInstance(own.getPublicKey().getAlgorithm());
            return of(factory.generatePrivate(new PKCS8EncodedKeySpec(keys.getFirst())), own);
        } catch (GeneralSecurityException | IllegalArgumentException unusable) {
            throw new IOException(key + " is not the key of " + certificate, unusable);
        }
    }

    /** Accepts the peer that shows this certificate. */
    public RpcTls trust(X509Certificate peer) {
        context.trust(Objects.requireNonNull(peer));
        return this;
    }

    /** Accepts the peers that show one of the certificates in a PEM or DER file. */
    public RpcTls trust(Path peers) throws IOException {
        certificates(peers).forEach(context::trust);
        return this;
    }

    /** The certificate that this side shows. */
    public X509Certificate certificate() {
        return certificate;
    }

    private static List<X509Certificate> certificates(Path file) throws IOException {
        byte[] content = read(file);
        List<byte[]> blocks = blocks(file, content, "CERTIFICATE");
        List<X509Certificate> found = new ArrayList<>();
        try {
            CertificateFactory factory = CertificateFactory.getInstance("X.509");
            for (byte[] block : blocks.isEmpty() ? List.of(content) : blocks) {
                found.add((X509Certificate) factory.generateCertificate(new ByteArrayInputStream(block)));
            }
            return found;
        } catch (CertificateException unreadable) {
            throw new IOException(file + " is no certificate in PEM or DER", unreadable);
        }
    }

    private static byte[] read(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] content = in.readNBytes(MAX_FILE_BYTES + 1);
            if (content.length > MAX_FILE_BYTES) throw new IOException(file + " is larger than 4 MiB");
            return content;
        }
    }

    private static List<byte[]> blocks(Path file, byte[] content, String label) throws IOException {
        Matcher block = Pattern.compile("-----BEGIN " + label + "-----([^-]*+)-----END")
                .matcher(new String(content, ISO_8859_1));
        try {
            return block.results()
                    .map(found -> Base64.getMimeDecoder().decode(found.group(1)))
                    .toList();
        } catch (IllegalArgumentException damaged) {
            throw new IOException(file + " has a damaged block 'BEGIN " + label + "'", damaged);
        }
    }
}
