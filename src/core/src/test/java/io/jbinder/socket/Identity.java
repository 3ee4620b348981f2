package io.jbinder.socket;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.jbinder.RpcTls;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.HexFormat;

/** A new key with its self-signed certificate. The JDK has no API for that, and keytool takes a second. */
record Identity(PrivateKey key, X509Certificate certificate) {
    private static final int SEQUENCE = 0x30;

    static Identity create() {
        return create("EC", "SHA256withECDSA", "06082a8648ce3d040302");
    }

    static Identity create(String keyAlgorithm, String signatureAlgorithm, String signatureId) {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance(keyAlgorithm);
            // The default sizes take much longer.
            if (!keyAlgorithm.equals("Ed25519")) generator.initialize(keyAlgorithm.equals("RSA") ? 1024 : 256);
            KeyPair pair = generator.generateKeyPair();
            byte[] algorithm = der(SEQUENCE, HexFormat.of().parseHex(signatureId));
            byte[] commonName = der(SEQUENCE, HexFormat.of().parseHex("0603550403"), der(0x0c, ascii("test")));
            byte[] name = der(SEQUENCE, der(0x31, commonName));
            byte[] dates = der(SEQUENCE, der(0x17, ascii("200101000000Z")), der(0x17, ascii("490101000000Z")));
            byte[] body = der(
                    SEQUENCE,
                    der(2, new byte[] {1}),
                    algorithm,
                    name,
                    dates,
                    name,
                    pair.getPublic().getEncoded());
            Signature signer = Signature.getInstance(signatureAlgorithm);
            signer.initSign(pair.getPrivate());
            signer.update(body);
            byte[] whole = der(SEQUENCE, body, algorithm, der(3, new byte[1], signer.sign()));
            return new Identity(pair.getPrivate(), (X509Certificate)
                    CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(whole)));
        } catch (GeneralSecurityException failure) {
            throw new AssertionError(failure);
        }
    }

    RpcTls trusting(Identity... peers) {
        RpcTls tls = RpcTls.of(key, certificate);
        for (Identity peer : peers) tls.trust(peer.certificate);
        return tls;
    }

    private static byte[] ascii(String text) {
        return text.getBytes(US_ASCII);
    }

    private static byte[] der(int tag, byte[]... parts) {
        byte[] content = RawPeer.join(parts);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(tag);
        if (content.length > 0x7f) out.write(content.length > 0xff ? 0x82 : 0x81);
        if (content.length > 0xff) out.write(content.length >> 8);
        out.write(content.length);
        out.writeBytes(content);
        return out.toByteArray();
    }
}
