package io.jbinder.driver;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.jbinder.sys.Native;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Map;

/**
 * Any bytes are read as a second, bounds-checked reader reads them. That one has its numbers written out, and so shares
 * nothing with the generated bindings.
 */
public final class ReturnReaderFuzzer {
    static final Map<Integer, Return> COMMANDS = Map.ofEntries(
            Map.entry(0x80047200, Return.ERROR),
            Map.entry(0x7201, Return.OK),
            Map.entry(0x80407202, Return.TRANSACTION),
            Map.entry(0x80487202, Return.TRANSACTION_SEC_CTX),
            Map.entry(0x80407203, Return.REPLY),
            Map.entry(0x7205, Return.DEAD_REPLY),
            Map.entry(0x7206, Return.TRANSACTION_COMPLETE),
            Map.entry(0x80107207, Return.INCREFS),
            Map.entry(0x80107208, Return.ACQUIRE),
            Map.entry(0x80107209, Return.RELEASE),
            Map.entry(0x8010720a, Return.DECREFS),
            Map.entry(0x720c, Return.NOOP),
            Map.entry(0x720d, Return.SPAWN_LOOPER),
            Map.entry(0x8008720f, Return.DEAD_BINDER),
            Map.entry(0x80087210, Return.CLEAR_DEATH_NOTIFICATION_DONE),
            Map.entry(0x7211, Return.FAILED_REPLY),
            Map.entry(0x7212, Return.FROZEN_REPLY),
            Map.entry(0x7213, Return.ONEWAY_SPAM_SUSPECT),
            Map.entry(0x7214, Return.TRANSACTION_PENDING_FROZEN),
            Map.entry(0x80107215, Return.FROZEN_BINDER),
            Map.entry(0x80087216, Return.CLEAR_FREEZE_NOTIFICATION_DONE));

    /** Reused, as a thread's is: what an earlier read left in it must never show. */
    private static final ReturnReader READER = new ReturnReader();

    private ReturnReaderFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        int size = Math.min(input.length, ReturnReader.CAPACITY);
        Native.copyFromArray(input, 0, size, JAVA_BYTE, READER.address());
        READER.filled(size);
        ByteBuffer rest = ByteBuffer.wrap(input, 0, size).order(ByteOrder.nativeOrder());
        while (rest.hasRemaining()) {
            expect(true, READER.hasNext());
            int payloadSize = rest.remaining() < 4 ? 0 : rest.getInt(rest.position()) >>> 16 & 0x3fff;
            if (4 + payloadSize > rest.remaining()) {
                expectRefusal();
                break;
            }
            Return command = COMMANDS.getOrDefault(rest.getInt(), Return.UNKNOWN);
            expect(command, READER.next());
            expectPayload(command, rest.slice(rest.position(), payloadSize).order(ByteOrder.nativeOrder()));
            rest.position(rest.position() + payloadSize);
        }
        expect(false, READER.hasNext());
    }

    private static void expectRefusal() {
        try {
            throw new AssertionError("Read " + READER.next() + " past the end");
        } catch (IllegalStateException refusal) {
            expect(true, refusal.getMessage().contains("cut short"));
        }
    }

    private static void expectPayload(Return command, ByteBuffer payload) {
        switch (command) {
            case TRANSACTION, REPLY -> expectTransaction(payload);
            case TRANSACTION_SEC_CTX -> {
                expectTransaction(payload);
                expect(payload.getLong(64), READER.securityContextAddress());
            }
            case INCREFS, ACQUIRE, RELEASE, DECREFS ->
                expect(List.of(payload.getLong(0), payload.getLong(8)), List.of(READER.nodeId(), READER.nodeCookie()));
            case DEAD_BINDER -> expect(payload.getLong(0), READER.deathCookie());
            case FROZEN_BINDER -> {
                expect(payload.getLong(0), READER.freezeCookie());
                expect(payload.getInt(8) != 0, READER.isFrozen());
            }
            case ERROR -> expect(payload.getInt(0), READER.error());
            default -> {}
        }
    }

    private static void expectTransaction(ByteBuffer payload) {
        expect(payload.getLong(0), READER.targetId());
        expect(payload.getInt(16), READER.code());
        expect(payload.getInt(20), READER.flags());
        expect(payload.getInt(24), READER.senderPid());
        expect(payload.getInt(28), READER.senderUid());
        expect((int) payload.getLong(32), READER.dataSize());
        expect((int) (payload.getLong(40) / 8), READER.objectCount());
        expect(payload.getLong(48), READER.buffer());
        expect(payload.getLong(56), READER.offsets());
    }

    private static void expect(Object expected, Object found) {
        if (!expected.equals(found)) throw new AssertionError("Expected " + expected + ", found " + found);
    }
}
