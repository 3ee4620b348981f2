package io.jbinder;

import java.net.SocketAddress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A name in Linux's abstract namespace of Unix sockets. It has no file, and is free again once its socket is closed.
 *
 * <p>Any user of the network namespace can take such a name or connect to it. So by default a server admits only its
 * own uid, and a client accepts only a server of its own uid or of root. The builders' {@code allowUids} changes that.
 */
public final class AbstractUnixAddress extends SocketAddress {
    private static final long serialVersionUID = 1;

    private final String name;

    /** The name has 1 to 107 bytes in UTF-8, and lacks the zero byte or {@code @} that marks it as abstract. */
    public AbstractUnixAddress(String name) {
        this.name = Objects.requireNonNull(name);
    }

    public String name() {
        return name;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof AbstractUnixAddress that && name.equals(that.name);
    }

    @Override
    public int hashCode() {
        return name.hashCode();
    }

    /** As the command line spells it. A peer chooses its own name, so control characters are shown as {@code ?}. */
    @Override
    public String toString() {
        return "unix:@" + name.replaceAll("\\p{Cc}", "?");
    }
}
