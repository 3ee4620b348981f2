package io.jbinder.system.rpc;

import io.jbinder.RpcTls;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;

/** The PEM files of one end of TLS. */
public record Identity(Path key, Path certificate) {
    public RpcTls trusting(Identity other) {
        try {
            return RpcTls.load(key, certificate).trust(other.certificate);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
