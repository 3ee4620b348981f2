package io.jbinder.socket;

import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;

/** Offers one key whoever the peer's issuers are. The JDK passes over it where its algorithm does not fit. */
public final class TlsKey extends X509ExtendedKeyManager {
    private static final String ALIAS = "own";

    private final PrivateKey key;
    private final List<X509Certificate> chain = new ArrayList<>();

    /** The first certificate is the key's. Of the others, only its chain of issuers is kept. */
    public TlsKey(PrivateKey key, List<X509Certificate> certificates) throws GeneralSecurityException {
        this.key = key;
        List<X509Certificate> rest = new ArrayList<>(certificates);
        for (int next = 0; next >= 0; ) {
            chain.add(rest.remove(next));
            next = rest.stream()
                    .map(X509Certificate::getSubjectX500Principal)
                    .toList()
                    .indexOf(chain.getLast().getIssuerX500Principal());
        }
        Signature signature = Signature.getInstance(
                switch (key.getAlgorithm()) {
                    case "EC" -> "SHA256withECDSA";
                    case "RSA" -> "SHA256withRSA";
                    default -> key.getAlgorithm();
                });
        signature.initSign(key);
        byte[] proof = signature.sign();
        signature.initVerify(chain.getFirst().getPublicKey());
        if (!signature.verify(proof)) throw new IllegalArgumentException("The key is not the certificate's");
    }

    public X509Certificate certificate() {
        return chain.getFirst();
    }

    @Override
    public String chooseEngineClientAlias(String[] types, Principal @Nullable [] issuers, SSLEngine engine) {
        return ALIAS;
    }

    @Override
    public String chooseEngineServerAlias(String type, Principal @Nullable [] issuers, SSLEngine engine) {
        return ALIAS;
    }

    @Override
    public String chooseClientAlias(String[] types, Principal @Nullable [] issuers, Socket socket) {
        return ALIAS;
    }

    @Override
    public String chooseServerAlias(String type, Principal @Nullable [] issuers, Socket socket) {
        return ALIAS;
    }

    @Override
    public String[] getClientAliases(String type, Principal @Nullable [] issuers) {
        return new String[] {ALIAS};
    }

    @Override
    public String[] getServerAliases(String type, Principal @Nullable [] issuers) {
        return new String[] {ALIAS};
    }

    @Override
    public X509Certificate[] getCertificateChain(String alias) {
        return chain.toArray(X509Certificate[]::new);
    }

    @Override
    public PrivateKey getPrivateKey(String alias) {
        return key;
    }
}
