package io.jbinder;

import io.jbinder.socket.TlsContext;
import io.jbinder.socket.TlsKey;
import io.jbinder.socket.TlsTrust;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.List;
import java.util.Objects;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * The key of one side of a TLS 1.3 session, and the peers that it accepts. Both sides show a certificate, and one that
 * has expired or is not yet valid is refused. Each new connection is checked in full, and one that is open stays open.
 *
 * <p>One that is made from a key trusts nobody at first. Any thread may add to its trust, also while a server runs.
 */
public final class RpcTls {
    final TlsContext context;
    /** Null where an {@link SSLContext} has the keys and the trust. */
    private final @Nullable Managers managers;

    private record Managers(TlsKey key, TlsTrust trust) {}

    private RpcTls(SSLContext context, @Nullable Managers managers) {
        this.context = new TlsContext(context);
        this.managers = managers;
    }

    /**
     * Leaves keys, issuers and revocation to the managers of that context, which are asked for each new connection. A
     * client also has them check the server's name, as in HTTPS.
     *
     * @throws IllegalArgumentException if the context is not initialized, or lacks TLS 1.3
     */
    public static RpcTls of(SSLContext context) {
        return new RpcTls(context, null);
    }

    /**
     * Returns the identity of this key and its certificate.
     *
     * @throws IllegalArgumentException unless the key is the certificate's, and is of the kind EC, RSA or EdDSA
     */
    public static RpcTls of(PrivateKey key, X509Certificate certificate) {
        return of(key, List.of(certificate));
    }

    private static RpcTls of(PrivateKey key, List<X509Certificate> certificates) {
        try {
            Managers managers = new Managers(new TlsKey(key, certificates), new TlsTrust());
            return new RpcTls(TlsContext.with(managers.key, managers.trust), managers);
        } catch (GeneralSecurityException unusable) {
            throw new IllegalArgumentException("The key does not go with the certificate: " + unusable, unusable);
        }
    }

    /**
     * Reads an unencrypted PKCS #8 key in PEM, and a certificate in PEM or DER. One PEM file may hold both. The
     * certificates of intermediate CAs may follow our own, and are then shown with it.
     */
    public static RpcTls load(Path key, Path certificate) throws IOException {
        List<X509Certificate> certificates = KeyFiles.certificates(certificate);
        PKCS8EncodedKeySpec encoded = KeyFiles.key(key);
        try {
            String kind = certificates.getFirst().getPublicKey().getAlgorithm();
            return of(KeyFactory.getInstance(kind).generatePrivate(encoded), certificates);
        } catch (GeneralSecurityException | IllegalArgumentException unusable) {
            String which = certificates.size() > 1 ? "the first certificate in " : "";
            throw new IOException(key + " is not the key of " + which + certificate, unusable);
        }
    }

    /**
     * Accepts the peer that shows this very certificate, under any name. It does not accept what that certificate has
     * issued, even if it is a CA's; {@link #trustIssuer} does.
     *
     * @throws IllegalStateException if this was made from an {@link SSLContext}
     */
    public RpcTls trust(X509Certificate peer) {
        managers().trust.addPeer(Objects.requireNonNull(peer));
        return this;
    }

    /** As {@link #trust(X509Certificate)}, for each certificate in a PEM or DER file. */
    public RpcTls trust(Path peers) throws IOException {
        KeyFiles.certificates(peers).forEach(this::trust);
        return this;
    }

    /**
     * Accepts the peers whose certificates come from a CA in this PEM or DER file. A server's must also bear its name, as
     * in HTTPS. For revocation, use {@link #of(SSLContext)}.
     *
     * @throws IllegalStateException if this was made from an {@link SSLContext}
     */
    public RpcTls trustIssuer(Path issuers) throws IOException {
        KeyFiles.certificates(issuers).forEach(managers().trust::addIssuer);
        return this;
    }

    /**
     * The certificate that this side shows.
     *
     * @throws IllegalStateException if this was made from an {@link SSLContext}
     */
    public X509Certificate certificate() {
        return managers().key.certificate();
    }

    private Managers managers() {
        if (managers == null) {
            throw new IllegalStateException("This RpcTls leaves keys and trust to the managers of its SSLContext");
        }
        return managers;
    }
}
