package io.jbinder.kernel;

import io.jbinder.sys.Mutex;
import io.jbinder.transport.LocalObject;
import org.jspecify.annotations.Nullable;

/**
 * The local objects that peers can reach, kept from garbage collection for just that long.
 *
 * <p>References are counted, since a BR_RELEASE may be handled after a newer BR_ACQUIRE on another thread. Weak ones
 * keep nothing: the driver never lets a peer turn a weak reference into a strong one.
 *
 * <p>It is a hash table of its own because only {@link #retain} may need memory, and a call must find its target
 * without a lock.
 */
final class NodeTable {
    private static final int FIRST_BUCKETS = 64;

    private final Mutex lock = new Mutex();
    /** By the low bits of the id. A search without the lock can miss a node, but never finds a wrong one. */
    private @Nullable Node[] buckets = new Node[FIRST_BUCKETS];

    private int size;
    private volatile @Nullable LocalObject contextManager;

    @Nullable
    LocalObject find(long id) {
        @Nullable Node[] table = buckets;
        Node first = table[(int) id & (table.length - 1)];
        return first != null && first.id == id ? first.object : findLocked(id);
    }

    private @Nullable LocalObject findLocked(long id) {
        if (id == 0) return contextManager;
        try (var _ = lock.lock()) {
            Node node = node(id);
            return node == null ? null : node.object;
        }
    }

    /** Covers the time between sending an object and reading its BR_ACQUIRE. */
    void retain(LocalObject object) {
        try (var _ = lock.lock()) {
            Node node = node(object.id);
            if (node == null) {
                if (size == buckets.length / 2) enlarge();
                node = new Node(object);
                insert(node, buckets);
                size++;
            }
            node.refs++;
        }
    }

    /** For BR_ACQUIRE, which comes while the sender still holds the object. */
    void acquire(long id) {
        try (var _ = lock.lock()) {
            Node node = node(id);
            if (node != null) node.refs++;
        }
    }

    void release(long id) {
        try (var _ = lock.lock()) {
            Node node = node(id);
            if (node == null || --node.refs > 0) return;
            unlink(node);
            size--;
        }
    }

    /** Moves the node to the front of its bucket, where {@link #find} looks. */
    private @Nullable Node node(long id) {
        Node first = buckets[(int) id & (buckets.length - 1)];
        Node node = first;
        while (node != null && node.id != id) node = node.next;
        if (node != null && node != first) {
            unlink(node);
            insert(node, buckets);
        }
        return node;
    }

    private void unlink(Node node) {
        int index = (int) node.id & (buckets.length - 1);
        if (buckets[index] == node) buckets[index] = node.next;
        for (Node before = buckets[index]; before != null; before = before.next) {
            if (before.next == node) before.next = node.next;
        }
    }

    private static void insert(Node node, @Nullable Node[] table) {
        int index = (int) node.id & (table.length - 1);
        node.next = table[index];
        table[index] = node;
    }

    private void enlarge() {
        @Nullable Node[] larger = new Node[buckets.length * 2];
        for (Node node : buckets) {
            while (node != null) {
                Node next = node.next;
                insert(node, larger);
                node = next;
            }
        }
        buckets = larger;
    }

    @Nullable
    LocalObject contextManager() {
        return contextManager;
    }

    void setContextManager(LocalObject manager) {
        contextManager = manager;
    }

    int size() {
        try (var _ = lock.lockWithStackCheck()) {
            return size;
        }
    }

    void clear() {
        try (var _ = lock.lock()) {
            buckets = new Node[FIRST_BUCKETS];
            size = 0;
        }
    }

    private static final class Node {
        final long id;
        final LocalObject object;
        int refs;

        @Nullable
        Node next;

        Node(LocalObject object) {
            id = object.id;
            this.object = object;
        }
    }
}
