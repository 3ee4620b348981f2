package io.jbinder.socket.state;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The objects whose one-way calls may still lie unread on one connection. Further calls to them take the same one, so
 * that they cannot overtake: libbinder parks those that do, and ends the session when they pile up.
 */
public final class Backlog {
    private final Set<Import> targets = new HashSet<>();
    /** The target of a two-way call that went behind them. */
    @Nullable
    Import behind;

    public boolean isEmpty() {
        return targets.isEmpty();
    }

    void add(Import target) {
        if (target.backlog == null) targets.add(target);
        target.backlog = this;
    }

    void remove(Import target) {
        targets.remove(target);
        target.backlog = null;
    }

    /** Call it when a reply has come on the connection, since the peer has then read all that went before. */
    public void clear() {
        behind = null;
        if (targets.isEmpty()) return;
        for (Import target : targets) target.backlog = null;
        targets.clear();
    }
}
