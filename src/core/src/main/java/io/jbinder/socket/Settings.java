package io.jbinder.socket;

import io.jbinder.CallObserver;
import io.jbinder.WireFormat;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** The options that servers and clients share. A builder fills them, and hands on a copy that nobody changes. */
public final class Settings {
    private static final int LEAST_MESSAGE_SIZE = 1024;
    /** Room for a few of the largest messages. */
    private static final long LEAST_BUDGET = 8 << 20;

    private static final long DEFAULT_BUDGET = 128 << 20;

    public WireFormat format = WireFormat.DEFAULT;
    public boolean passDescriptors;
    public boolean allowRemotePlainTcp;
    public @Nullable CallObserver observer;
    public @Nullable TlsContext tls;
    /** The name that a client expects in the server's certificate. */
    public @Nullable String serverName;
    /** Null leaves it to the kind of socket. */
    public @Nullable IntPredicate allowedUids;

    int maxVersion = Wire.LATEST_VERSION;
    /** Zero leaves it to the version. */
    int maxMessageSize;

    long maxBytes = Math.clamp(Runtime.getRuntime().maxMemory() / 4, LEAST_BUDGET, DEFAULT_BUDGET);
    long timeoutNanos = TimeUnit.SECONDS.toNanos(10);

    public void setMaxVersion(int version) {
        maxVersion = inRange("The wire version", version, 0, Wire.LATEST_VERSION);
    }

    public void setMaxMessageSize(int bytes) {
        maxMessageSize = inRange("The message size", bytes, LEAST_MESSAGE_SIZE, Wire.MAX_BODY);
    }

    public void setMaxBytes(long bytes) {
        if (bytes < LEAST_BUDGET) {
            throw new IllegalArgumentException("The budget must be at least " + LEAST_BUDGET + " bytes, not " + bytes);
        }
        maxBytes = bytes;
    }

    public void setTimeout(Duration timeout) {
        if (!timeout.isPositive()) throw new IllegalArgumentException("The timeout must be positive, not " + timeout);
        timeoutNanos = Math.min(TimeUnit.NANOSECONDS.convert(timeout), Waits.FOR_EVER);
    }

    public static int inRange(String what, int value, int least, int most) {
        if (value < least || value > most) {
            throw new IllegalArgumentException(what + " must be from " + least + " to " + most + ", not " + value);
        }
        return value;
    }

    int mostReceived() {
        return maxMessageSize == 0 ? Wire.MAX_BODY : maxMessageSize;
    }

    /** The largest body that a peer of that version is known to take. Up to Android 15, a reply's start is free. */
    int mostSent(int version, boolean reply) {
        if (maxMessageSize != 0) return Math.min(maxMessageSize, Wire.MAX_SENT_BODY);
        return version >= 2 ? Wire.MAX_SENT_BODY : Wire.OLD_MAX_BODY + (reply ? Wire.replyBytes(version) : 0);
    }

    Settings copy() {
        Settings copy = new Settings();
        copy.format = format;
        copy.passDescriptors = passDescriptors;
        copy.allowRemotePlainTcp = allowRemotePlainTcp;
        copy.observer = observer;
        copy.tls = tls;
        copy.serverName = serverName;
        copy.allowedUids = allowedUids;
        copy.maxVersion = maxVersion;
        copy.maxMessageSize = maxMessageSize;
        copy.maxBytes = maxBytes;
        copy.timeoutNanos = timeoutNanos;
        return copy;
    }
}
