package io.jbinder.socket;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.jbinder.RpcTls;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.CRL;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.HexFormat;
import java.util.concurrent.atomic.AtomicLong;

/** A new key with its certificate. The JDK has no API for that, and keytool takes a second. */
record Identity(PrivateKey key, X509Certificate certificate) {
    private static final int SEQUENCE = 0x30;
    private static final String PAST = "200101000000Z";
    private static final String FUTURE = "490101000000Z";
    private static final Algorithm EC = new Algorithm("EC", "SHA256withECDSA", "06082a8648ce3d040302");
    private static final byte[] IS_CA = der(SEQUENCE, hex("0603551d13"), der(4, hex("30030101ff")));
    private static final AtomicLong SERIALS = new AtomicLong();

    private record Algorithm(String key, String signature, String id) {
        byte[] encoded() {
            return der(SEQUENCE, hex(id));
        }

        ByteArrayInputStream sign(PrivateKey with, byte[] body) throws GeneralSecurityException {
            Signature signer = Signature.getInstance(signature);
            signer.initSign(with);
            signer.update(body);
            return new ByteArrayInputStream(der(SEQUENCE, body, encoded(), der(3, new byte[1], signer.sign())));
        }
    }

    /** Self-signed, and marked as a CA as OpenSSL's are. */
    static Identity create() {
        return authority("test");
    }

    static Identity create(String keyAlgorithm, String signatureAlgorithm, String signatureId) {
        return make(new Algorithm(keyAlgorithm, signatureAlgorithm, signatureId), null, "test", PAST, FUTURE, IS_CA);
    }

    static Identity authority(String name) {
        return authority(name, PAST, FUTURE);
    }

    static Identity authority(String name, String start, String end) {
        return make(EC, null, name, start, end, IS_CA);
    }

    Identity issueAuthority(String name) {
        return make(EC, this, name, PAST, FUTURE, IS_CA);
    }

    Identity issue(String name) {
        return issue(name, name);
    }

    Identity issue(String name, String host) {
        return make(EC, this, name, PAST, FUTURE, alternativeName(host));
    }

    Identity issue(String name, String start, String end) {
        return make(EC, this, name, start, end, alternativeName(name));
    }

    CRL revoke(Identity issued) throws GeneralSecurityException {
        byte[] entry = der(SEQUENCE, der(2, issued.certificate.getSerialNumber().toByteArray()), time(PAST));
        byte[] body = der(SEQUENCE, EC.encoded(), subject(), time(PAST), time(FUTURE), der(SEQUENCE, entry));
        return CertificateFactory.getInstance("X.509").generateCRL(EC.sign(key, body));
    }

    private static Identity make(
            Algorithm algorithm, Identity issuer, String name, String start, String end, byte[] extension) {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm.key);
            // The default sizes take much longer.
            if (!algorithm.key.equals("Ed25519")) generator.initialize(algorithm.key.equals("RSA") ? 1024 : 256);
            KeyPair pair = generator.generateKeyPair();
            byte[] subject = der(SEQUENCE, der(0x31, der(SEQUENCE, hex("0603550403"), der(0x0c, ascii(name)))));
            byte[] body = der(
                    SEQUENCE,
                    hex("a003020102"),
                    der(2, BigInteger.valueOf(SERIALS.incrementAndGet()).toByteArray()),
                    algorithm.encoded(),
                    issuer == null ? subject : issuer.subject(),
                    der(SEQUENCE, time(start), time(end)),
                    subject,
                    pair.getPublic().getEncoded(),
                    der(0xa3, der(SEQUENCE, extension)));
            return new Identity(pair.getPrivate(), (X509Certificate) CertificateFactory.getInstance("X.509")
                    .generateCertificate(algorithm.sign(issuer == null ? pair.getPrivate() : issuer.key, body)));
        } catch (GeneralSecurityException failure) {
            throw new AssertionError(failure);
        }
    }

    RpcTls trusting(Identity... peers) {
        RpcTls tls = RpcTls.of(key, certificate);
        for (Identity peer : peers) tls.trust(peer.certificate);
        return tls;
    }

    private byte[] subject() {
        return certificate.getSubjectX500Principal().getEncoded();
    }

    private static byte[] alternativeName(String host) {
        return der(SEQUENCE, hex("0603551d11"), der(4, der(SEQUENCE, der(0x82, ascii(host)))));
    }

    private static byte[] time(String utc) {
        return der(0x17, ascii(utc));
    }

    private static byte[] hex(String digits) {
        return HexFormat.of().parseHex(digits);
    }

    private static byte[] ascii(String text) {
        return text.getBytes(US_ASCII);
    }

    private static byte[] der(int tag, byte[]... parts) {
        ByteArrayOutputStream content = new ByteArrayOutputStream();
        for (byte[] part : parts) content.writeBytes(part);
        int length = content.size();
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(tag);
        if (length > 0x7f) out.write(length > 0xff ? 0x82 : 0x81);
        if (length > 0xff) out.write(length >> 8);
        out.write(length);
        out.writeBytes(content.toByteArray());
        return out.toByteArray();
    }
}
