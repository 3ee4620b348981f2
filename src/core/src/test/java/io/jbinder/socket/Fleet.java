package io.jbinder.socket;

import io.jbinder.RpcTls;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.CRL;
import java.security.cert.CertPathBuilder;
import java.security.cert.CertStore;
import java.security.cert.CollectionCertStoreParameters;
import java.security.cert.PKIXBuilderParameters;
import java.security.cert.PKIXRevocationChecker;
import java.security.cert.PKIXRevocationChecker.Option;
import java.security.cert.TrustAnchor;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.CertPathTrustManagerParameters;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedKeyManager;

/** An {@link SSLContext} with the JDK's trust manager, whose key and revocation lists change while it is in use. */
final class Fleet extends X509ExtendedKeyManager {
    final SSLContext context = SSLContext.getInstance("TLS");

    private final List<CRL> revocations = new CopyOnWriteArrayList<>();
    private volatile Identity own;

    Fleet(Identity own, Identity anchor) throws GeneralSecurityException {
        this.own = own;
        var parameters = new PKIXBuilderParameters(Set.of(new TrustAnchor(anchor.certificate(), null)), null);
        parameters.addCertStore(CertStore.getInstance("Collection", new CollectionCertStoreParameters(revocations)));
        // The certificates name no URL, so these lists are the only source.
        var checker =
                (PKIXRevocationChecker) CertPathBuilder.getInstance("PKIX").getRevocationChecker();
        checker.setOptions(Set.of(Option.PREFER_CRLS, Option.NO_FALLBACK));
        parameters.addCertPathChecker(checker);
        revocations.add(anchor.revoke(anchor.issue("nobody")));
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(new CertPathTrustManagerParameters(parameters));
        context.init(new KeyManager[] {this}, trust.getTrustManagers(), null);
    }

    RpcTls tls() {
        return RpcTls.of(context);
    }

    void show(Identity next) {
        own = next;
    }

    void revoke(Identity issuer, Identity issued) throws GeneralSecurityException {
        revocations.set(0, issuer.revoke(issued));
    }

    private String alias() {
        return own == null ? null : "own";
    }

    @Override
    public String chooseEngineClientAlias(String[] types, Principal[] issuers, SSLEngine engine) {
        return alias();
    }

    @Override
    public String chooseEngineServerAlias(String type, Principal[] issuers, SSLEngine engine) {
        return alias();
    }

    @Override
    public String chooseClientAlias(String[] types, Principal[] issuers, Socket socket) {
        return alias();
    }

    @Override
    public String chooseServerAlias(String type, Principal[] issuers, Socket socket) {
        return alias();
    }

    @Override
    public String[] getClientAliases(String type, Principal[] issuers) {
        return null;
    }

    @Override
    public String[] getServerAliases(String type, Principal[] issuers) {
        return null;
    }

    @Override
    public X509Certificate[] getCertificateChain(String alias) {
        return new X509Certificate[] {own.certificate()};
    }

    @Override
    public PrivateKey getPrivateKey(String alias) {
        return own.key();
    }
}
