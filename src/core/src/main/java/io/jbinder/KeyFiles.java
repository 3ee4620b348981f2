package io.jbinder;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/** Reads the files of keys and certificates. */
final class KeyFiles {
    private static final int MAX_BYTES = 4 << 20;
    private static final String CERTIFICATE = "-----BEGIN CERTIFICATE-----";
    private static final String KEY = "-----BEGIN PRIVATE KEY-----";

    private KeyFiles() {}

    /** Returns at least one. */
    static List<X509Certificate> certificates(Path file) throws IOException {
        byte[] content = read(file);
        String text = new String(content, ISO_8859_1);
        List<X509Certificate> found = new ArrayList<>();
        try {
            CertificateFactory factory = CertificateFactory.getInstance("X.509");
            // The factory would take a key in the same file for a certificate, so it is shown where each one starts.
            for (int at = text.indexOf(CERTIFICATE); at >= 0; at = text.indexOf(CERTIFICATE, at + 1)) {
                InputStream block = new ByteArrayInputStream(content, at, content.length - at);
                found.add((X509Certificate) factory.generateCertificate(block));
            }
            if (found.isEmpty())
                found.add((X509Certificate) factory.generateCertificate(new ByteArrayInputStream(content)));
            return found;
        } catch (CertificateException unreadable) {
            throw new IOException(
                    text.contains(CERTIFICATE)
                            ? file + " has a damaged block 'BEGIN CERTIFICATE'"
                            : file + " is no certificate in DER, or in PEM saved as ASCII or UTF-8",
                    unreadable);
        }
    }

    /** The JDK has no reader of PEM keys before version 25. */
    static PKCS8EncodedKeySpec key(Path file) throws IOException {
        String text = new String(read(file), ISO_8859_1);
        int start = text.indexOf(KEY);
        if (start < 0) {
            throw new IOException(file + " has no block 'BEGIN PRIVATE KEY' in ASCII or UTF-8. The command"
                    + " 'openssl pkey' turns an older or an encrypted key into one.");
        }
        try {
            String body = text.substring(start + KEY.length(), text.indexOf("-----END", start));
            return new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(body));
        } catch (IllegalArgumentException | IndexOutOfBoundsException damaged) {
            throw new IOException(file + " has a damaged block 'BEGIN PRIVATE KEY'", damaged);
        }
    }

    private static byte[] read(Path file) throws IOException {
        if (Files.isDirectory(file)) throw new IOException(file + " is a folder, not a file");
        try (InputStream in = Files.newInputStream(file)) {
            byte[] content = in.readNBytes(MAX_BYTES + 1);
            if (content.length > MAX_BYTES) throw new IOException(file + " is larger than 4 MiB");
            return content;
        }
    }
}
