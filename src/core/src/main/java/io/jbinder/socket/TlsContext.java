package io.jbinder.socket;

import java.security.GeneralSecurityException;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/** Makes engines for TLS 1.3 in which both sides show a certificate. */
public final class TlsContext {
    private static final String PROTOCOL = "TLSv1.3";
    /** The JDK resumes a session only with a known port, and a resumed one is not checked again. */
    private static final int NO_PORT = -1;

    private final SSLContext context;

    public TlsContext(SSLContext context) {
        try {
            if (!List.of(context.getSupportedSSLParameters().getProtocols()).contains(PROTOCOL)) {
                throw new IllegalArgumentException("The SSLContext does not support TLS 1.3");
            }
        } catch (IllegalStateException unready) {
            throw new IllegalArgumentException("The SSLContext is not initialized; call its init first", unready);
        }
        this.context = context;
    }

    public static SSLContext with(TlsKey key, TlsTrust trust) throws GeneralSecurityException {
        SSLContext context = SSLContext.getInstance(PROTOCOL);
        context.init(new KeyManager[] {key}, new TrustManager[] {trust}, null);
        // Nothing is resumed, so a cache would only keep what has ended.
        context.getClientSessionContext().setSessionCacheSize(1);
        return context;
    }

    /** Without a {@code serverName}, a client accepts no certificate on the word of an issuer. */
    SSLEngine engine(boolean client, @Nullable String serverName) {
        SSLEngine engine = context.createSSLEngine(serverName, NO_PORT);
        engine.setUseClientMode(client);
        SSLParameters parameters = engine.getSSLParameters();
        parameters.setProtocols(new String[] {PROTOCOL});
        if (client) parameters.setEndpointIdentificationAlgorithm("HTTPS");
        else parameters.setNeedClientAuth(true);
        engine.setSSLParameters(parameters);
        return engine;
    }
}
