package io.jbinder.socket;

import java.io.IOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;
import org.jspecify.annotations.Nullable;

/**
 * Accepts pinned certificates, and has the JDK check all others against the trusted issuers.
 *
 * <p>The two are kept apart because {@code openssl req -x509} marks every certificate as a CA's. If a pin also counted
 * as an issuer, each trusted peer could issue itself any name.
 */
public final class TlsTrust extends X509ExtendedTrustManager {
    private final Set<X509Certificate> peers = ConcurrentHashMap.newKeySet();
    private final Set<X509Certificate> issuers = ConcurrentHashMap.newKeySet();

    public void addPeer(X509Certificate certificate) {
        peers.add(certificate);
    }

    public void addIssuer(X509Certificate certificate) {
        issuers.add(certificate);
    }

    private static void checkDates(X509Certificate certificate) throws CertificateException {
        String fault = faultInDates(certificate);
        if (fault != null) throw new CertificateException(fault);
    }

    /** Null if it is valid now. */
    static @Nullable String faultInDates(X509Certificate certificate) {
        Instant now = Instant.now();
        Instant start = certificate.getNotBefore().toInstant();
        Instant end = certificate.getNotAfter().toInstant();
        if (now.isBefore(start)) return describe(certificate) + " is not valid before " + start;
        return now.isAfter(end) ? describe(certificate) + " expired at " + end : null;
    }

    private static String describe(X509Certificate certificate) {
        return "the certificate '" + certificate.getSubjectX500Principal() + "'";
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type, SSLEngine on) throws CertificateException {
        checkDates(chain[0]);
        if (!peers.contains(chain[0])) issuersFor(chain).checkClientTrusted(chain, type, on);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type, SSLEngine on) throws CertificateException {
        checkDates(chain[0]);
        if (!peers.contains(chain[0])) issuersFor(chain).checkServerTrusted(chain, type, on);
    }

    /** Made for each handshake, since the JDK does not look at the dates of a trust anchor. */
    private X509ExtendedTrustManager issuersFor(X509Certificate[] chain) throws CertificateException {
        X509Certificate[] current =
                issuers.stream().filter(issuer -> faultInDates(issuer) == null).toArray(X509Certificate[]::new);
        if (issuerAmong(Set.of(current), chain) == null) throw new CertificateException(whyUnknown(chain));
        try {
            KeyStore anchors = KeyStore.getInstance("PKCS12");
            anchors.load(null, null);
            for (int i = 0; i < current.length; i++) anchors.setCertificateEntry("issuer" + i, current[i]);
            TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
            factory.init(anchors);
            return (X509ExtendedTrustManager) factory.getTrustManagers()[0];
        } catch (GeneralSecurityException | IOException failure) {
            throw new CertificateException("the trusted issuers cannot be used: " + failure, failure);
        }
    }

    private String whyUnknown(X509Certificate[] chain) {
        String unknown = describe(chain[0]) + " is not among the trusted ones";
        X509Certificate outdated = issuerAmong(issuers, chain);
        if (outdated != null) return unknown + ", since of its issuers " + faultInDates(outdated);
        String issuer = "its issuer '" + chain[0].getIssuerX500Principal() + "'";
        if (Peer.isSelfIssued(chain[0])) return unknown;
        if (issuerAmong(peers, chain) == null) return unknown + ", nor is " + issuer;
        return unknown + ". A CA that it names is trusted only as a peer: to accept what that CA issues, give it to"
                + " trustIssuer, or --trust-issuer on the command line";
    }

    /** Goes by names alone, and so proves nothing. */
    private static @Nullable X509Certificate issuerAmong(Set<X509Certificate> known, X509Certificate[] chain) {
        return known.stream()
                .filter(issuer -> Arrays.stream(chain)
                        .anyMatch(shown -> shown.getIssuerX500Principal().equals(issuer.getSubjectX500Principal())))
                .findAny()
                .orElse(null);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
        throw withoutEngine();
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type, Socket on) throws CertificateException {
        throw withoutEngine();
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
        throw withoutEngine();
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type, Socket on) throws CertificateException {
        throw withoutEngine();
    }

    private static CertificateException withoutEngine() {
        return new CertificateException("only the peer of an SSLEngine can be checked");
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
        return new X509Certificate[0];
    }
}
